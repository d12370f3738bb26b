//! VTK's XML unstructured grid, streamed as raw appended data with one pass per array.

mod appended;
#[cfg(test)]
mod tests;

use super::Sampled;
use super::labels::{Label, Width, named_groups};
use super::text::xml_escaped;
use crate::model::{Dimension, Model};
pub(crate) use appended::Compression;
use appended::{ArrayWriter, overwrite};
use std::io::{self, Seek, SeekFrom, Write};

const VTK_TRIANGLE: u8 = 5;
const VTK_QUADRATIC_TRIANGLE: u8 = 22;
const DATA_OPENING: &str = "<AppendedData encoding=\"raw\">\n_";
const DATA_CLOSING: &str = "\n</AppendedData>\n</VTKFile>\n";

/// Writes the triangles, `u`, `flux_density` and the [labels](super::labels) of the groups. `gaps` is empty, or
/// has a value for each of the model's triangles, which all its cells get.
pub(crate) fn write_vtu<S: Sampled>(
    model: &Model,
    sampled: &S,
    gaps: &[f64],
    compression: Compression,
    out: impl Write + Seek,
) -> io::Result<()> {
    // The last offset is the largest index, since every node belongs to a cell.
    let narrow = i32::try_from(Document::<S>::CELL_NODES * sampled.cell_count()).is_ok();
    let index_width = if narrow { Width::Int32 } else { Width::Int64 };
    Document { model, sampled, gaps, compression, index_width }.write(out)
}

struct Document<'a, S> {
    model: &'a Model,
    sampled: &'a S,
    gaps: &'a [f64],
    compression: Compression,
    index_width: Width,
}

enum Array<'a> {
    Solution,
    FluxDensity,
    Gap,
    Label(Label<'a>),
    Points,
    Connectivity,
    Offsets,
    Types,
}

/// An XML element that holds arrays.
struct Section<'a> {
    tag: &'static str,
    attributes: &'static str,
    tuples: usize,
    arrays: Vec<Array<'a>>,
}

/// How an array is declared.
struct Layout<'a> {
    name: &'a str,
    /// `None` for Float64.
    integer: Option<Width>,
    components: usize,
}

impl<'a, S: Sampled> Document<'a, S> {
    const CELL_NODES: usize = if S::IS_QUADRATIC { 6 } else { 3 };

    fn write(&self, mut out: impl Write + Seek) -> io::Result<()> {
        let sections = self.sections();
        // Compressed sizes are not known beforehand, so the header is written last, into a gap.
        let start = out.stream_position()?;
        let gap = self.header(&sections, || u64::MAX).len();
        out.seek(SeekFrom::Start(start + gap as u64))?;
        out.write_all(DATA_OPENING.as_bytes())?;
        let data_start = out.stream_position()?;

        // meshio finds each array by its offset while it renumbers those already read. With the
        // data in reverse order, its first match is never a renumbered one.
        let mut offsets = Vec::new();
        for section in sections.iter().rev() {
            for array in section.arrays.iter().rev() {
                offsets.push(out.stream_position()? - data_start);
                let bytes = section.tuples as u64 * self.bytes_per_item(array);
                let mut writer = ArrayWriter::begin(&mut out, bytes, self.compression)?;
                self.stream(array, &mut writer);
                writer.finish()?;
            }
        }
        out.write_all(DATA_CLOSING.as_bytes())?;

        let mut header = self.header(&sections, || offsets.pop().unwrap_or_default()).into_bytes();
        header.resize(gap, b' ');
        overwrite(&mut out, start, &header)?;
        out.flush()
    }

    fn sections(&self) -> [Section<'a>; 4] {
        let (nodes, cells) = (self.sampled.node_count(), self.sampled.cell_count());
        let labelled = |fields: Vec<_>, dimension| {
            fields
                .into_iter()
                .chain(Label::all(self.model, dimension).into_iter().map(Array::Label))
                .collect()
        };
        let (on_nodes, mut on_cells) = match S::IS_QUADRATIC {
            true => (
                (r#" Scalars="u" Vectors="flux_density""#, vec![Array::Solution, Array::FluxDensity]),
                ("", vec![]),
            ),
            false => (
                (r#" Scalars="u""#, vec![Array::Solution]),
                (r#" Vectors="flux_density""#, vec![Array::FluxDensity]),
            ),
        };
        on_cells.1.extend((!self.gaps.is_empty()).then_some(Array::Gap));
        [
            ("PointData", on_nodes.0, nodes, labelled(on_nodes.1, Dimension::Curve)),
            ("CellData", on_cells.0, cells, labelled(on_cells.1, Dimension::Region)),
            ("Points", "", nodes, vec![Array::Points]),
            ("Cells", "", cells, vec![Array::Connectivity, Array::Offsets, Array::Types]),
        ]
        .map(|(tag, attributes, tuples, arrays)| Section { tag, attributes, tuples, arrays })
    }

    fn layout<'b>(&self, array: &'b Array) -> Layout<'b> {
        let (name, integer, components) = match array {
            Array::Solution => ("u", None, 1),
            Array::FluxDensity => ("flux_density", None, 3),
            Array::Gap => ("gap", None, 1),
            Array::Label(label) => (label.name.as_str(), Some(label.width), 1),
            Array::Points => ("Points", None, 3),
            Array::Connectivity => ("connectivity", Some(self.index_width), 1),
            Array::Offsets => ("offsets", Some(self.index_width), 1),
            Array::Types => ("types", Some(Width::UInt8), 1),
        };
        Layout { name, integer, components }
    }

    /// Per node or per cell.
    fn bytes_per_item(&self, array: &Array) -> u64 {
        let layout = self.layout(array);
        let values = if matches!(array, Array::Connectivity) { Self::CELL_NODES } else { layout.components };
        values as u64 * layout.integer.map_or(8, |width| width as u64)
    }

    fn stream(&self, array: &Array, writer: &mut ArrayWriter<impl Write + Seek>) {
        let Self { model, sampled, index_width, .. } = *self;
        let plane = model.plane;
        let cells = 1..sampled.cell_count() as i64 + 1;
        match array {
            Array::Solution => sampled.for_each_node(|_, u| writer.push([u.to_le_bytes()])),
            Array::FluxDensity => sampled.for_each_flux_density(|flux| {
                writer.push(plane.vector(flux).map(f64::to_le_bytes));
            }),
            Array::Gap => {
                sampled.for_each_cell(|_, triangle| writer.push([self.gaps[triangle as usize].to_le_bytes()]))
            }
            Array::Label(label) => label.for_each_value(model, sampled, |value| {
                push_integers(writer, label.width, [value]);
            }),
            Array::Points => sampled.for_each_node(|position, _| {
                writer.push(plane.point(position).map(f64::to_le_bytes));
            }),
            Array::Connectivity if S::IS_QUADRATIC => sampled.for_each_quadratic_cell(|nodes| {
                push_integers(writer, index_width, nodes.map(i64::from));
            }),
            Array::Connectivity => sampled.for_each_cell(|nodes, _| {
                push_integers(writer, index_width, nodes.map(i64::from));
            }),
            Array::Offsets => {
                cells.for_each(|count| push_integers(writer, index_width, [Self::CELL_NODES as i64 * count]))
            }
            Array::Types => cells.for_each(|_| {
                writer.push([[if S::IS_QUADRATIC { VTK_QUADRATIC_TRIANGLE } else { VTK_TRIANGLE }]])
            }),
        }
    }

    fn header(&self, sections: &[Section], mut next_offset: impl FnMut() -> u64) -> String {
        let compressor = match self.compression {
            Compression::None => "",
            Compression::Zlib => r#" compressor="vtkZLibDataCompressor""#,
        };
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" \
             header_type=\"UInt64\"{compressor}>\n<UnstructuredGrid>\n{}\
             <Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
            tags_by_name(self.model),
            self.sampled.node_count(),
            self.sampled.cell_count(),
        );
        for Section { tag, attributes, arrays, .. } in sections {
            xml += &format!("<{tag}{attributes}>\n");
            for array in arrays {
                xml += &self.layout(array).element(next_offset());
            }
            xml += &format!("</{tag}>\n");
        }
        xml + "</Piece>\n</UnstructuredGrid>\n"
    }
}

impl Layout<'_> {
    fn element(&self, offset: u64) -> String {
        let scalar = match self.integer {
            None => "Float64",
            Some(Width::UInt8) => "UInt8",
            Some(Width::Int32) => "Int32",
            Some(Width::Int64) => "Int64",
        };
        // Stating a single component would make meshio return a column instead of a vector.
        let components = match self.components {
            1 => String::new(),
            count => format!(" NumberOfComponents=\"{count}\""),
        };
        format!(
            "  <DataArray type=\"{scalar}\" Name=\"{}\"{components} \
             format=\"appended\" offset=\"{offset}\"/>\n",
            xml_escaped(self.name)
        )
    }
}

/// Field data that gives the tag of every named group, however many there are.
fn tags_by_name(model: &Model) -> String {
    let mut xml = String::new();
    for dimension in [Dimension::Curve, Dimension::Region] {
        for (name, group) in named_groups(model, dimension) {
            xml += &format!(
                "  <DataArray type=\"Int64\" Name=\"tag of {}\" NumberOfTuples=\"1\" \
                 format=\"ascii\">{}</DataArray>\n",
                xml_escaped(&name),
                group.tag
            );
        }
    }
    if xml.is_empty() { xml } else { format!("<FieldData>\n{xml}</FieldData>\n") }
}

#[inline]
fn push_integers<const N: usize>(
    writer: &mut ArrayWriter<impl Write + Seek>,
    width: Width,
    values: [i64; N],
) {
    match width {
        Width::UInt8 => writer.push(values.map(|value| [value as u8])),
        Width::Int32 => writer.push(values.map(|value| (value as i32).to_le_bytes())),
        Width::Int64 => writer.push(values.map(i64::to_le_bytes)),
    }
}
