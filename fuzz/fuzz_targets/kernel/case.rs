//! Turns bytes into a problem. Most are nearly sound, since pure noise never gets past the planner.

use kondra_core::{Curve, Field, Group, Real, Settings, Term};

const EXTREMES: [f64; 16] = [
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
    -0.0,
    f64::MAX,
    f64::MIN_POSITIVE,
    5e-324,
    1e-150,
    1e150,
    3e38,
    1e-38,
    1e-45,
    1e-20,
    1e20,
    1e-7,
    1e7,
];

/// The two precisions, with the conversions that the kernel keeps to itself.
pub trait Number: Real + Into<f64> {
    fn rounded(value: f64) -> Self;
}

impl Number for f32 {
    fn rounded(value: f64) -> Self {
        value as f32
    }
}

impl Number for f64 {
    fn rounded(value: f64) -> Self {
        value
    }
}

/// Reads zeros once the bytes run out, and a zero always makes the plain choice.
pub struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    pub fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    pub fn below(&mut self, end: usize) -> usize {
        usize::from(self.byte()) % end.max(1)
    }

    pub fn rarely(&mut self) -> bool {
        self.byte() >= 240
    }

    pub fn number(&mut self) -> f64 {
        match self.byte() {
            plain @ ..192 => 1.0 + f64::from(plain) / 16.0,
            small @ 192..224 => f64::from(small - 192) / 8.0 - 2.0,
            224..240 => EXTREMES[self.below(EXTREMES.len())],
            240..250 => 2_f64.powi((self.byte() as i8).into()),
            _ => f64::from_le_bytes(std::array::from_fn(|_| self.byte())),
        }
    }

    /// Usually below `end`.
    pub fn index(&mut self, end: usize) -> u32 {
        match self.byte() {
            255 => u32::from_le_bytes(std::array::from_fn(|_| self.byte())),
            254 => u32::MAX - u32::from(self.byte()),
            253 => end as u32,
            plain => u32::from(plain) % end.max(1) as u32,
        }
    }

    pub fn point<T: Number>(&mut self) -> [T; 2] {
        [(); 2].map(|()| T::rounded(self.number() - 1.0))
    }

    pub fn settings(&mut self) -> Settings {
        let mut settings = Settings::new().max_iterations(40 - self.below(41) as u32).parallel(false);
        if self.rarely() {
            settings = settings.tolerance(self.number());
        }
        if self.rarely() {
            settings = settings.accuracy(self.number());
        }
        settings.vectorized(!self.rarely())
    }
}

pub struct Shape {
    pub points: Vec<[f64; 2]>,
    pub triangles: Vec<[u32; 3]>,
}

impl Shape {
    pub fn new(dice: &mut Dice<'_>) -> Self {
        let mut shape = match dice.below(8) {
            ..4 => Self::grid(dice),
            4..7 => Self::fan(dice),
            _ => Self::noise(dice),
        };
        for _ in 0..dice.below(4) {
            shape.distort(dice);
        }
        shape
    }

    /// Missing triangles make holes, corners and parts that meet in a point.
    fn grid(dice: &mut Dice<'_>) -> Self {
        // Now and then, enough vertices for level 0 to need more than a direct solve.
        let is_large = dice.byte() == 255;
        let [columns, rows] = [(); 2].map(|()| dice.below(4) as u32 + if is_large { 56 } else { 1 });
        let points = (0..=rows).flat_map(|y| (0..=columns).map(move |x| [x.into(), y.into()])).collect();
        let mut triangles = Vec::new();
        for a in (0..rows).flat_map(|y| (0..columns).map(move |x| y * (columns + 1) + x)) {
            let [b, c, d] = [a + 1, a + columns + 2, a + columns + 1];
            let choice = if is_large { 0 } else { dice.byte() };
            let pair = if choice & 1 == 0 { [[a, b, c], [a, c, d]] } else { [[a, b, d], [d, c, b]] };
            triangles.extend(
                pair.into_iter().zip([6, 24]).filter(|(_, gap)| choice & gap != *gap).map(|(t, _)| t),
            );
        }
        Self { points, triangles }
    }

    /// Open, closed, or with its lips together as a crack.
    fn fan(dice: &mut Dice<'_>) -> Self {
        let sectors = 3 + dice.below(10) as u32;
        let mut points = vec![[0.0; 2]];
        points.extend((0..=sectors).map(|k| {
            let (angle, radius) =
                (std::f64::consts::TAU * f64::from(k % sectors) / f64::from(sectors), dice.number());
            [radius * angle.cos(), radius * angle.sin()]
        }));
        let around = sectors + dice.below(2) as u32;
        let triangles =
            (0..sectors - dice.below(3) as u32).map(|k| [0, 1 + k, 1 + (k + 1) % around]).collect();
        Self { points, triangles }
    }

    fn noise(dice: &mut Dice<'_>) -> Self {
        let points: Vec<_> = (0..dice.below(10)).map(|_| dice.point()).collect();
        let triangles = (0..dice.below(12)).map(|_| [(); 3].map(|()| dice.index(points.len()))).collect();
        Self { points, triangles }
    }

    fn distort(&mut self, dice: &mut Dice<'_>) {
        let (by, axis, count) = (dice.number(), dice.below(2), self.points.len());
        match dice.below(6) {
            0 => self.points.iter_mut().for_each(|point| point[axis] *= by),
            1 => self.points.iter_mut().for_each(|point| *point = point.map(|x| x * by)),
            2 => self.points.iter_mut().for_each(|point| point[axis] += by),
            3 => self.points.iter_mut().for_each(|point| point[axis] += by * point[1 - axis]),
            4 => self
                .points
                .iter_mut()
                .skip(dice.below(count))
                .take(1)
                .for_each(|point| point[axis] += by / 4.0),
            _ => self.triangles.push([(); 3].map(|()| dice.index(count))),
        }
    }

    fn edge(&self, dice: &mut Dice<'_>) -> [u32; 2] {
        let side = dice.below(3);
        match self.triangles.get(dice.index(self.triangles.len()) as usize) {
            Some(triangle) => [triangle[side], triangle[(side + 1) % 3]],
            None => [(); 2].map(|()| dice.index(self.points.len())),
        }
    }
}

/// What a curve borrows.
pub struct Bend {
    ends: [u32; 2],
    angle: f64,
    inner: Vec<[f64; 2]>,
}

impl Bend {
    /// Mostly gentle, and now and then anything at all.
    pub fn new(dice: &mut Dice<'_>, shape: &Shape) -> Self {
        let (ends, count) = (shape.edge(dice), dice.below(4) + 8 * usize::from(dice.rarely()));
        let [from, to] = ends.map(|end| shape.points.get(end as usize).copied().unwrap_or_default());
        let mut offset = || if dice.rarely() { dice.number() } else { f64::from(dice.byte() as i8) / 400.0 };
        let along = |index: usize, axis: usize| {
            from[axis] + (to[axis] - from[axis]) * index as f64 / (count + 1) as f64
        };
        let inner = (1..=count).map(|index| [0, 1].map(|axis| along(index, axis) + offset())).collect();
        Self { ends, angle: 4.0 * offset(), inner }
    }

    pub fn curve(&self) -> Curve<'_> {
        if self.inner.is_empty() {
            Curve::arc(self.ends, self.angle)
        } else {
            Curve::bezier(self.ends, &self.inner)
        }
    }
}

/// What a term borrows.
pub struct Statement {
    kind: usize,
    is_on_region: bool,
    is_everywhere: bool,
    edges: Vec<[u32; 2]>,
    triangles: Vec<u32>,
    values: [f64; 3],
    field: Option<Ramp>,
}

/// `x + slope y`, or any number at all to the right of `cliff`.
struct Ramp {
    slope: f64,
    cliff: f64,
    beyond: f64,
}

impl<T: Number> Field<T> for Ramp {
    fn at(&self, x: T, y: T) -> T {
        let (x, y): (f64, f64) = (x.into(), y.into());
        T::rounded(if x > self.cliff { self.beyond } else { x + self.slope * y })
    }
}

impl Statement {
    pub fn new(dice: &mut Dice<'_>, shape: &Shape) -> Self {
        let kind = dice.below(12);
        let is_on_region = matches!(kind, 1 | 2 | 5 | 6 | 8 | 9) != (dice.byte() == 255);
        let members = dice.below(6);
        let some = |is_wanted| 0..if is_wanted { members } else { 0 };
        Self {
            kind,
            is_on_region,
            is_everywhere: members == 0 && !dice.rarely(),
            edges: some(!is_on_region).map(|_| shape.edge(dice)).collect(),
            triangles: some(is_on_region).map(|_| dice.index(shape.triangles.len())).collect(),
            values: [dice.number(), dice.number(), dice.number() - 1.0],
            field: (dice.byte() >= 192).then(|| Ramp {
                slope: dice.number(),
                cliff: dice.number(),
                beyond: dice.number(),
            }),
        }
    }

    /// Whether `Census::at_most` allows for it.
    pub fn is_plain(&self) -> bool {
        self.kind < 6
    }

    pub fn term<T: Number>(&self) -> Term<'_, T> {
        let group = match (self.is_on_region, self.is_everywhere) {
            (true, true) => Group::DOMAIN,
            (true, false) => Group::region(&self.triangles),
            (false, true) => Group::BOUNDARY,
            (false, false) => Group::curve(&self.edges),
        };
        let [value, h, shear] = self.values.map(T::rounded);
        let term = match self.kind {
            0 | 5 => Term::dirichlet(group, value),
            1 => Term::source(group, value),
            2 => Term::conductivity(group, value),
            3 => Term::neumann(group, value),
            4 => Term::robin(group, h, value),
            6 => Term::anisotropic(group, [value, shear, h]),
            7 | 8 => Term::floating(group, value),
            10 => Term::periodic(group, value),
            11 => Term::contact(group, h),
            _ => Term::source(Group::points(&self.triangles), value),
        };
        self.field.as_ref().map_or(term, |field| term.times(field))
    }
}
