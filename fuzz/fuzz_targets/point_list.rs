//! Point lists, text decoding and format detection; after a zero byte, outlines on a grid.
#![no_main]

use kondra_fuzz::{area, enclosed_area, grid_points, read};
use kondra_io::Model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read(bytes);
    if let [0, rest @ ..] = bytes {
        let ring = grid_points(rest);
        let text: String = ring.iter().map(|[x, y]| format!("{x} {y}\n")).collect();
        let is_in_order = |model: &Model| !model.warnings().concat().contains("airfoil");
        if let Some(model) = read(text.as_bytes()).filter(is_in_order) {
            assert!((area(&model) - enclosed_area(&ring)).abs() < 1e-9);
        }
    }
});
