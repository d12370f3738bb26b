use super::names::{self, Arity};
use super::operation::Binary;
use super::tape::Node;
use super::*;
use std::f64::consts::{E, FRAC_PI_2, PI, TAU};

fn parsed(text: &str) -> Expression {
    text.parse().unwrap_or_else(|error| panic!("{error}"))
}

fn refusal(text: &str) -> String {
    text.parse::<Expression>().unwrap_err().to_string()
}

fn with_gradient(expression: &Expression, x: f64, y: f64) -> [f64; 3] {
    let [mut value, mut dx, mut dy] = [[0.0]; 3];
    expression.eval_with_gradient_many(&[x], &[y], &mut value, &mut dx, &mut dy);
    [value[0], dx[0], dy[0]]
}

#[test]
fn precedence_is_that_of_mathematics() {
    for (text, value) in [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("2**3*2", 16.0),
        ("8/4/2", 1.0),
        ("1-2-3", -4.0),
        (" 1 +\t2*3\n", 7.0),
        ("2*-3 - -1", -5.0),
        ("1e-3", 0.001),
        (".5 + 2. + 1E+1", 12.5),
        ("1 + 1 < 3", 1.0),
        ("(2<=2) + (2>2) + (2>=3) + (2==2) + (2!=2)", 2.0),
        ("min(3,1,2) + max(4, 5)", 6.0),
        ("if(1 > 2, x, 7)", 7.0),
        ("x^0", 1.0),
        ("π - pi + e", E),
    ] {
        assert_eq!(parsed(text).constant(), Some(value), "{text}");
    }
    assert_eq!(parsed("x").constant(), None);
}

#[test]
fn functions_have_their_usual_values() {
    let x = 0.6_f64;
    for (text, value) in [
        ("sin(x) + 2*cos(x) + 4*tan(x)", x.sin() + 2.0 * x.cos() + 4.0 * x.tan()),
        ("asin(x) + 2*acos(x) + 4*atan(x)", x.asin() + 2.0 * x.acos() + 4.0 * x.atan()),
        ("sinh(x) + 2*cosh(x) + 4*tanh(x)", x.sinh() + 2.0 * x.cosh() + 4.0 * x.tanh()),
        ("asinh(sinh(x)) + acosh(cosh(x)) + atanh(tanh(x))", 3.0 * x),
        ("log(exp(x)) + ln(e) + log10(1000) + log2(32)", x + 9.0),
        ("sqrt(x) + cbrt(-8) + abs(-x)", x.sqrt() - 2.0 + x),
        ("sign(-x) + 2*sign(0) + 4*floor(-x) + 8*ceil(x)", 3.0),
        ("erf(1) + 2*erfc(1)", 1.157_299_207_050_285),
        ("atan2(y, x) + hypot(x, y) + r", 0.8_f64.atan2(x) + 2.0),
        ("pow(x, y) + x^7 + x^-3", x.powf(0.8) + x.powi(7) + x.powi(-3)),
    ] {
        assert!((parsed(text).eval(x, 0.8) - value).abs() < 1e-14, "{text}");
    }
}

#[test]
fn theta_takes_the_side_of_the_cut_from_the_sign_of_zero() {
    let theta = parsed("theta");
    for (x, y, angle) in [
        (1.0, 0.0, 0.0),
        (1.0, -0.0, TAU),
        (-1.0, 0.0, PI),
        (-1.0, -0.0, PI),
        (0.0, -1.0, 3.0 * FRAC_PI_2),
        (0.0, -0.0, 0.0),
        (-0.0, 0.0, 0.0),
    ] {
        assert_eq!(theta.eval(x, y), angle, "{x}, {y}");
    }
}

#[test]
fn undefined_values_show_unless_their_branch_is_not_taken() {
    for text in ["min(sqrt(x), 1)", "max(1, sqrt(x))", "if(sqrt(x) > 1, 1, 2)"] {
        assert!(parsed(text).eval(-1.0, 0.0).is_nan(), "{text}");
    }
    let guarded = parsed("if(x > 0, sqrt(x), 3*y)");
    assert_eq!(with_gradient(&guarded, -1.0, 2.0), [6.0, 0.0, 3.0]);
    assert_eq!(with_gradient(&parsed("r^2 + r^1.5"), 0.0, 0.0), [0.0; 3]);
    assert_eq!(with_gradient(&parsed("sqrt(x) + y"), 0.0, 1.0), [1.0, f64::INFINITY, 1.0]);
}

#[test]
fn gradients_match_differences() {
    let calls = names::functions().map(|name| match Arity::of(names::function(name).unwrap()) {
        _ if name == "acosh" => "acosh(1 + x*y)".to_owned(),
        Arity::Exactly(1) => format!("{name}(x*y)"),
        Arity::Exactly(3) => format!("{name}(x < y, x*y, x/y)"),
        _ => format!("{name}(x/y, y - x/9)"),
    });
    let others = ["r^(2/3)*sin(2*theta/3)", "-x^5 + y^-2 + 2^x", "(x < y)*x"];
    for text in calls.chain(others.map(String::from)) {
        let f = parsed(&text);
        for (x, y) in [(0.3, 0.7), (0.9, 0.4)] {
            let h = 1e-6;
            let [value, dx, dy] = with_gradient(&f, x, y);
            assert_eq!(value, f.eval(x, y));
            assert!((dx - (f.eval(x + h, y) - f.eval(x - h, y)) / (2.0 * h)).abs() < 1e-7, "{text}");
            assert!((dy - (f.eval(x, y + h) - f.eval(x, y - h)) / (2.0 * h)).abs() < 1e-7, "{text}");
        }
    }
}

#[test]
fn batches_of_any_length_are_evaluated() {
    let f = parsed("x^2*y");
    for n in [0, 1, 96, 97, 250] {
        let (x, y): (Vec<_>, Vec<_>) = (0..n).map(|k| (k as f64, 1.0 - k as f64)).unzip();
        let [mut plain, mut value, mut dx, mut dy] = [(); 4].map(|()| vec![f64::NAN; n]);
        f.eval_many(&x, &y, &mut plain);
        f.eval_with_gradient_many(&x, &y, &mut value, &mut dx, &mut dy);
        assert_eq!(plain, value);
        for (k, (x, y)) in x.into_iter().zip(y).enumerate() {
            assert_eq!([value[k], dx[k], dy[k]], [x * x * y, 2.0 * x * y, x * x]);
        }
    }
}

#[test]
fn the_tape_holds_only_the_work_that_is_needed() {
    let count = |text, wanted| {
        let is_wanted = |node: &&Node| matches!(node, Node::Binary(found, ..) if *found == wanted);
        parsed(text).tape.nodes.iter().filter(is_wanted).count()
    };
    assert_eq!(count("theta*sin(theta)", Binary::Angle), 1);
    assert_eq!(count("if(0, theta, r)", Binary::Angle), 0);
    assert_eq!(count("x^8", Binary::Multiply), 3);
    assert_eq!(parsed("2*pi^2*x").tape.nodes.len(), 3);
}

#[test]
fn text_is_kept_and_numbers_are_written_briefly() {
    assert_eq!(parsed("2 * x").to_string(), "2 * x");
    for (value, text) in [(1.0, "1"), (-0.25, "-0.25"), (8.85e-12, "8.85e-12")] {
        let expression = Expression::from(value);
        assert_eq!(expression.to_string(), text);
        assert_eq!(expression.constant(), Some(value));
    }
}

#[test]
fn errors_point_at_the_place_and_give_the_cure() {
    assert_eq!(refusal("π + 2x"), "an operator is missing; to multiply, write `2*x`\n    π + 2x\n         ^");
    for (text, column, cure) in [
        ("0,5*x", 1, "`0.5`"),
        ("sin(1,25)", 5, "`1.25`"),
        ("4.2,3.9", 3, "give one value"),
        ("4,3.9", 1, "give one value"),
        ("2(x+1)", 1, "`2*(...)`"),
        ("1+thetta", 2, "`theta`?"),
        ("sqr(x)", 0, "`sqrt`?"),
        ("arcsin(x)", 0, "`asin`?"),
        ("PI", 0, "`pi`?"),
        ("phi", 0, "`theta`?"),
        ("xy", 0, "`x*y`?"),
        ("sinx", 0, "`sin(x)`?"),
        ("z", 0, "use x, y, r"),
        ("sin x", 0, "`sin(...)`"),
        ("atan2(x)", 0, "takes 2 arguments, not 1"),
        ("2*(x+1", 2, "never closed"),
        ("x)", 1, "never opened"),
        ("x+", 2, "value is missing"),
        ("0<x<1", 3, "chained"),
        ("1e999", 0, "too large"),
        ("x²", 1, "with `^`"),
    ] {
        let message = refusal(text);
        assert!(message.contains(cure), "{message}");
        assert_eq!(message.lines().last().unwrap().len(), 5 + column, "{message}");
    }
    assert!(refusal(" ").contains("empty"));
}

#[test]
fn length_and_nesting_are_bounded() {
    let nested = |depth| format!("{}x{}", "abs(".repeat(depth), ")".repeat(depth));
    assert_eq!(parsed(&nested(64)).eval(-2.0, 0.0), 2.0);
    for text in [nested(65), "-".repeat(5000), "2^".repeat(4000)] {
        assert!(refusal(&text).contains("nested over 64"));
    }
    assert_eq!(parsed(&"+x".repeat(5000)).eval(1.0, 0.0), 5000.0);
    let message = refusal(&"+x".repeat(5001));
    assert!(message.contains("over 10000 characters") && message.len() < 200);
}

#[test]
fn no_short_text_panics() {
    let pieces = ["1", ".", "e", "θ", ",", "(", ")", "-", "^", "<", "if(", "max(", " ", "\u{a0}"];
    for code in 0..pieces.len().pow(4) {
        let piece = |place| pieces[code / pieces.len().pow(place) % pieces.len()];
        match (0..4).map(piece).collect::<String>().parse::<Expression>() {
            Ok(expression) => _ = with_gradient(&expression, 0.5, -1.0),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}

#[test]
fn a_number_at_the_very_end_keeps_its_decimals() {
    for number in ["0.5", "161.4476387975881", "7.", ".25", "12", "1.5e-3", "2E+4"] {
        for (before, after) in [("", ""), ("0+", ""), ("", " "), ("(", ")")] {
            let expression: Expression = format!("{before}{number}{after}").parse().unwrap();
            assert_eq!(expression.constant(), number.parse().ok(), "{expression}");
        }
    }
}
