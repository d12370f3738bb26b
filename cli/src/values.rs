//! Splits the values of flags into their parts.

use kondra_io::Kappa;

#[derive(Debug, Clone, PartialEq)]
pub struct Assignment<Group> {
    pub group: Group,
    pub value: String,
}

/// Splits at the last `=` that is no part of a comparison, since a group's name may hold one too.
pub fn anywhere(text: &str) -> Result<Assignment<Option<String>>, &'static str> {
    let is_alone = |&(at, _): &(usize, &str)| {
        !text[..at].ends_with(['=', '<', '>', '!']) && !text[at + 1..].starts_with('=')
    };
    Ok(match text.rmatch_indices('=').find(is_alone) {
        Some((at, _)) => {
            Assignment { group: Some(text[..at].trim().into()), value: text[at + 1..].trim().into() }
        }
        None => Assignment { group: None, value: text.into() },
    })
}

pub fn on_group(text: &str) -> Result<Assignment<String>, &'static str> {
    let Assignment { group, value } = anywhere(text)?;
    Ok(Assignment {
        group: group.ok_or("name a group, as in left=0, or all=0 for the whole boundary")?,
        value,
    })
}

/// The assignment of H, and the ambient.
pub fn robin(text: &str) -> Result<(Assignment<String>, String), &'static str> {
    let Assignment { group, value } = on_group(text)?;
    let (h, ambient) =
        value.split_once(outer_commas()).ok_or("give H and the ambient, as in outside=25,0")?;
    Ok((Assignment { group, value: h.trim().into() }, ambient.trim().into()))
}

/// The group, then k along and across, and the degrees.
pub fn anisotropic(text: &str) -> Result<(Option<String>, [String; 3]), &'static str> {
    let Assignment { group, value } = anywhere(text)?;
    let parts = match value.split(outer_commas()).map(str::trim).collect::<Vec<_>>()[..] {
        [along, across] => [along, across, "0"],
        [along, across, degrees] => [along, across, degrees],
        _ => return Err("give k along and across, and perhaps the degrees, as in silt=4,1,30"),
    };
    Ok((group, parts.map(str::to_owned)))
}

pub fn floating(text: &str) -> Result<Assignment<String>, &'static str> {
    on_group(text).or_else(|_| Ok(Assignment { group: text.trim().into(), value: "0".into() }))
}

/// Tells the commas that are outside brackets, when it is shown a text from its start.
fn outer_commas() -> impl FnMut(char) -> bool {
    let mut depth = 0;
    move |character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ',' && depth == 0
    }
}

pub fn point(text: &str) -> Result<[f64; 2], &'static str> {
    let number = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    let point = text.split_once(',').and_then(|(x, y)| Some([number(x)?, number(y)?]));
    point.ok_or("give two numbers, as in 0.5,0.25")
}

pub fn kappa(text: &str) -> Result<Kappa, &'static str> {
    match text.trim() {
        "auto" => Ok(Kappa::Auto),
        number => {
            number.parse().map(Kappa::Fixed).map_err(|_| "give auto, or a number above 0 and at most 0.5")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comparisons_and_names_may_hold_equals_signs() {
        assert_eq!(anywhere("x>=0").unwrap().group, None);
        let found = on_group("T=20 wall = if(x==1, 2, 3)").unwrap();
        assert_eq!((&*found.group, &*found.value), ("T=20 wall", "if(x==1, 2, 3)"));
    }

    #[test]
    fn robin_splits_outside_brackets() {
        let (h, ambient) = robin("top=max(1,2),-min(x,y)").unwrap();
        assert_eq!((&*h.value, &*ambient), ("max(1,2)", "-min(x,y)"));
    }
}
