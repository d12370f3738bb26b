//! The module holds a font, so the wheel must hold its licence. The font itself has the text.

use ttf_parser::{Face, name_id};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let names = Face::parse(dejavu::sans::regular(), 0)?.names();
    let mut texts =
        names.into_iter().filter(|name| name.name_id == name_id::LICENSE).filter_map(|name| name.to_string());
    let folder = std::path::PathBuf::from(std::env::var("OUT_DIR")?);
    Ok(std::fs::write(folder.join("LICENSE-DejaVu"), texts.next().ok_or("the font states no licence")?)?)
}
