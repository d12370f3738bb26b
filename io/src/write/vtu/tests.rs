use super::super::fixture::{Grid, UPRIGHT};
use super::*;
use std::io::{Cursor, Read};

/// vtkio cannot read raw appended data, so this decodes the arrays itself.
struct File(Vec<u8>);

impl File {
    fn of(model: &Model, grid: &Grid, compression: Compression, index_width: Width) -> Self {
        let mut out = Cursor::new(Vec::new());
        let document = Document { gaps: &[], model, sampled: grid, compression, index_width };
        document.write(&mut out).unwrap();
        assert!(out.get_ref().ends_with(DATA_CLOSING.as_bytes()));
        Self(out.into_inner())
    }

    fn header(&self) -> &str {
        let opening = DATA_OPENING.as_bytes();
        let at = self.0.windows(opening.len()).position(|window| window == opening).unwrap();
        str::from_utf8(&self.0[..at + opening.len()]).unwrap()
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        let header = self.header();
        let (_, element) = header.rsplit_once(&format!("Name=\"{name}\"")).unwrap();
        let (_, offset) = element.split_once("offset=\"").unwrap();
        let offset: usize = offset.split('"').next().unwrap().parse().unwrap();
        let data = &self.0[header.len() + offset..];
        let entry = |k: usize| u64::from_le_bytes(data.as_chunks().0[k]) as usize;
        if !header.contains("vtkZLibDataCompressor") {
            return data[8..][..entry(0)].to_vec();
        }
        let (mut plain, mut rest) = (Vec::new(), &data[8 * (3 + entry(0))..]);
        for block in 0..entry(0) {
            let compressed = rest.split_off(..entry(3 + block)).unwrap();
            let size = flate2::read::ZlibDecoder::new(compressed).read_to_end(&mut plain).unwrap();
            let partial = block + 1 == entry(0) && entry(2) != 0;
            assert_eq!(size, entry(if partial { 2 } else { 1 }));
        }
        plain
    }

    fn values<T, const B: usize>(&self, name: &str, decode: fn([u8; B]) -> T) -> Vec<T> {
        self.bytes(name).as_chunks().0.iter().copied().map(decode).collect()
    }
}

#[test]
fn arrays_hold_the_mesh_in_the_space_of_the_file() {
    let model = Model { plane: UPRIGHT, ..Grid::model() };
    let file = File::of(&model, &Grid::new(1, |x, y| x + 2.0 * y), Compression::None, Width::Int32);
    let points = [5., 0., 0., 5., 1., 0., 5., 0., 1., 5., 1., 1.];
    assert_eq!(file.values("Points", f64::from_le_bytes), points);
    assert_eq!(file.values("u", f64::from_le_bytes), [0.0, 1.0, 2.0, 3.0]);
    assert_eq!(file.values("flux_density", f64::from_le_bytes), [0., -1., -2., 0., -1., -2.]);
    assert_eq!(file.values("connectivity", i32::from_le_bytes), [0, 1, 3, 0, 3, 2]);
    assert_eq!(file.values("offsets", i32::from_le_bytes), [3, 6]);
    assert_eq!(file.values("region", i32::from_le_bytes), [7, 8]);
    assert_eq!(file.bytes("types"), [5, 5]);
    assert_eq!(file.bytes("curve:base"), [1, 1, 0, 0]);
    assert!(file.header().contains(r#"<PointData Scalars="u">"#));
    assert!(file.header().contains(r#""tag of region:steel" NumberOfTuples="1" format="ascii">7<"#));
}

#[test]
fn wide_indices_have_the_same_values() {
    let file = File::of(&Grid::model(), &Grid::new(1, |x, _| x), Compression::None, Width::Int64);
    assert!(file.header().contains(r#"type="Int64" Name="connectivity""#));
    assert_eq!(file.values("connectivity", i64::from_le_bytes), [0, 1, 3, 0, 3, 2]);
    assert_eq!(file.values("offsets", i64::from_le_bytes), [3, 6]);
}

#[test]
fn compression_keeps_every_byte_of_full_and_partial_blocks() {
    // The flux densities of this grid fill exactly two blocks.
    let grid = Grid::new(128, |x, y| x * y);
    let [plain, compressed] = [Compression::None, Compression::Zlib]
        .map(|compression| File::of(&Grid::model(), &grid, compression, Width::Int32));
    for name in ["Points", "u", "flux_density", "connectivity", "types", "curve"] {
        assert_eq!(plain.bytes(name), compressed.bytes(name), "{name}");
    }
    assert!(compressed.0.len() < plain.0.len() / 2);
}

#[test]
fn a_name_cannot_close_its_attribute() {
    let mut model = Grid::model();
    model.groups[2].name = Some("\"/></AppendedData>\0".into());
    let file = File::of(&model, &Grid::new(1, |x, _| x), Compression::None, Width::Int32);
    assert_eq!(file.bytes(r"region:&quot;/&gt;&lt;/AppendedData&gt;\u{0}"), [1, 0]);
}

#[test]
fn a_full_disk_is_an_error() {
    let out = Cursor::new([0; 10_000]);
    let result = write_vtu(&Grid::model(), &Grid::new(99, |x, _| x), &[], Compression::None, out);
    assert_eq!(result.unwrap_err().kind(), io::ErrorKind::WriteZero);
}
