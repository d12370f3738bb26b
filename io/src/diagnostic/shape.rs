//! Why some shapes make no model.

use super::location::{Location, Spot};
use super::number::short;

#[derive(Debug, thiserror::Error)]
#[rustfmt::skip]
pub(crate) enum ShapeFault {
    #[error("no shape has an area that is not a hole; begin with a rectangle, a circle or a polygon")]
    NoRegion,
    #[error("the shape has no area; give it a width and a height, or draw a conductor of no thickness as a line")]
    Flat,
    #[error("the line has no length; give it two different points or more")]
    NoLength,
    #[error("the shape is too small beside the others for its coordinates to tell; leave it out, or draw it as a point")]
    Tiny,
    #[error("the radius is {0}; make it positive")]
    Radius(f64),
    #[error("the radius {} does not fit the corner at {spot}, whose sides have room for {} at most; make it or \
        its neighbour's smaller", short(*radius, 7), short(*most, 7))]
    Fillet { spot: Spot, radius: f64, most: f64 },
    #[error("the end of a line has no corner to round; give it no radius")]
    RoundedEnd,
    #[error("there are {given} radii for {corners} corners; give one for all, or one for each")]
    RadiusCount { given: usize, corners: usize },
    #[error("`edges` has {given} names, but the shape has {sides} side{}; give one name for all, or one for each \
        side, with \"\" for none", if *sides == 1 { "" } else { "s" })]
    NameCount { given: usize, sides: usize },
    #[error("a line or a point does nothing without a name; give it one, for a condition to use")]
    Nameless,
    #[error("a point cannot be cut out; draw the hole as a circle")]
    HollowPoint,
    #[error("the outline runs back along itself at {0}, or is too thin there for its coordinates; go round once, \
        and draw a crack as a line that is a hole")]
    RunsBack(Spot),
    #[error("the outline crosses itself beside {0}; list the corners in order round the shape")]
    Twisted(Spot),
    #[error("the shape is wholly covered by later ones, such as that of {0}; put it after them, or leave it out")]
    Covered(Location),
    #[error("the hole cuts nothing; put it after the shapes that it is to cut, and over them")]
    IdleHole,
    #[error("the shape lies outside the model, or in a hole; move it, or leave it out")]
    Outside,
}
