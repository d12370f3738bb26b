//! VTK's binary legacy format, through vtkio, which needs the whole mesh in memory.

use super::Sampled;
use super::labels::{Label, Width};
use super::sink::Sink;
use super::text::percent_escaped;
use crate::model::{Dimension, Model};
use std::io::{self, Write};
use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataSet, FieldArray, IOBuffer, UnstructuredGridPiece,
    Version, VertexNumbers, Vtk,
};

/// The cell list, of four entries a cell, is counted by a signed 32-bit number.
const MAX_CELLS: usize = i32::MAX as usize / 4;

/// The bytes of memory that [`write_legacy_vtk`] takes; `None` if the format cannot hold the mesh.
pub(crate) fn legacy_vtk_memory(model: &Model, nodes: usize, cells: usize) -> Option<u64> {
    let labels =
        |dimension| -> u64 { Label::all(model, dimension).iter().map(|label| label.width as u64).sum() };
    let per_node = size_of::<[f64; 3 + 1]>() as u64 + labels(Dimension::Curve);
    let per_cell = size_of::<[f64; 3]>() + size_of::<[u32; 4]>() + size_of::<CellType>();
    let per_cell = per_cell as u64 + labels(Dimension::Region);
    let per_triangle = size_of::<i64>() as u64;
    (cells <= MAX_CELLS).then(|| {
        nodes as u64 * per_node + cells as u64 * per_cell + model.triangles.len() as u64 * per_triangle
    })
}

/// Writes the triangles, `u`, `flux_density` and the [labels](super::labels) of the groups.
pub(crate) fn write_legacy_vtk(model: &Model, sampled: &impl Sampled, out: impl Write) -> io::Result<()> {
    if sampled.cell_count() > MAX_CELLS {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let vtk = Vtk {
        version: Version::new_legacy(4, 2),
        title: "kondra solution".to_owned(),
        byte_order: ByteOrder::BigEndian,
        data: DataSet::inline(piece(model, sampled)?),
        file_path: None,
    };
    // The sink also keeps the system's own error, of which vtkio would report only the kind.
    let mut sink = Sink::new(out);
    vtk.write_legacy(&mut sink).map_err(io::Error::other)?;
    sink.finish()
}

/// Memory that the system refuses is an error here, where `Vec::with_capacity` would abort.
fn reserved<T>(count: usize) -> io::Result<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(count).map_err(|_| {
        io::Error::new(io::ErrorKind::OutOfMemory, "out of memory; write .vtu, or a coarser output level")
    })?;
    Ok(values)
}

fn piece<S: Sampled>(model: &Model, sampled: &S) -> io::Result<UnstructuredGridPiece> {
    let (nodes, cells) = (sampled.node_count(), sampled.cell_count());
    let mut points = reserved(3 * nodes)?;
    let mut solution = reserved(nodes)?;
    sampled.for_each_node(|position, u| {
        points.extend(model.plane.point(position));
        solution.push(u);
    });
    let mut vertices = reserved(if S::IS_QUADRATIC { 7 } else { 4 } * cells)?;
    match S::IS_QUADRATIC {
        true => sampled.for_each_quadratic_cell(|nodes| vertices.extend([6].into_iter().chain(nodes))),
        false => sampled.for_each_cell(|[a, b, c], _| vertices.extend([3, a, b, c])),
    }
    let mut flux_density = reserved(3 * if S::IS_QUADRATIC { nodes } else { cells })?;
    sampled.for_each_flux_density(|flux| flux_density.extend(model.plane.vector(flux)));
    let mut types = reserved(cells)?;
    types.resize(cells, if S::IS_QUADRATIC { CellType::QuadraticTriangle } else { CellType::Triangle });

    // VTK skips all but the first SCALARS unless told otherwise, but always reads a FIELD.
    let labelled = |fields: Vec<Attribute>, dimension, count| -> io::Result<_> {
        let labels = Label::all(model, dimension);
        let arrays = labels.iter().map(|label| label_array(label, model, sampled, count));
        let arrays = arrays.collect::<io::Result<Vec<_>>>()?;
        let group_field = (!labels.is_empty()).then(|| Attribute::field("groups").with_field_data(arrays));
        Ok(fields.into_iter().chain(group_field).collect())
    };
    let (mut on_nodes, mut on_cells) = (vec![Attribute::scalars("u", 1).with_data(solution)], Vec::new());
    if S::IS_QUADRATIC { &mut on_nodes } else { &mut on_cells }
        .push(Attribute::vectors("flux_density").with_data(flux_density));
    Ok(UnstructuredGridPiece {
        points: points.into(),
        cells: Cells { cell_verts: VertexNumbers::Legacy { num_cells: cells as u32, vertices }, types },
        data: Attributes {
            point: labelled(on_nodes, Dimension::Curve, nodes)?,
            cell: labelled(on_cells, Dimension::Region, cells)?,
        },
    })
}

fn label_array(label: &Label, model: &Model, sampled: &impl Sampled, count: usize) -> io::Result<FieldArray> {
    let mut data = match label.width {
        Width::UInt8 => IOBuffer::U8(reserved(count)?),
        Width::Int32 => IOBuffer::I32(reserved(count)?),
        Width::Int64 => IOBuffer::I64(reserved(count)?),
    };
    label.for_each_value(model, sampled, |value| match &mut data {
        IOBuffer::U8(values) => values.push(value as u8),
        IOBuffer::I32(values) => values.push(value as i32),
        IOBuffer::I64(values) => values.push(value),
        _ => {}
    });
    Ok(FieldArray { name: percent_escaped(&label.name), elem: 1, data })
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{Grid, UPRIGHT};
    use super::*;

    #[test]
    fn the_file_reads_back() {
        let model = Model { plane: UPRIGHT, ..Grid::model() };
        let mut bytes = Vec::new();
        write_legacy_vtk(&model, &Grid::new(1, |x, y| x + 2.0 * y), &mut bytes).unwrap();
        let vtk = Vtk::parse_legacy_be(&bytes[..]).unwrap();
        let DataSet::UnstructuredGrid { mut pieces, .. } = vtk.data else {
            panic!("not an unstructured grid");
        };
        let piece = pieces.remove(0).into_loaded_piece_data(None).unwrap();
        assert_eq!(piece.points, vec![5., 0., 0., 5., 1., 0., 5., 0., 1., 5., 1., 1.].into());
        assert_eq!(piece.cells.cell_verts.into_legacy(), (2, vec![3, 0, 1, 3, 3, 0, 3, 2]));
        assert_eq!(piece.data.point[0], Attribute::scalars("u", 1).with_data(vec![0.0, 1.0, 2.0, 3.0]));
        let flux = Attribute::vectors("flux_density").with_data(vec![0., -1., -2., 0., -1., -2.]);
        let labels = Attribute::field("groups").with_field_data([
            FieldArray::new("region", 1).with_data(vec![7, 8]),
            FieldArray::new("region:steel", 1).with_data(vec![1_u8, 0]),
            FieldArray::new("region:all%20of%20it", 1).with_data(vec![1_u8, 1]),
        ]);
        assert_eq!(piece.data.cell, [flux, labels]);
    }

    #[test]
    fn memory_is_stated_up_to_the_limit_of_the_format() {
        let model = Grid::model();
        assert_eq!(legacy_vtk_memory(&model, 100, 200), Some(100 * 37 + 200 * 47 + 16));
        assert_eq!(legacy_vtk_memory(&model, 1 << 28, 1 << 29), None);
    }
}
