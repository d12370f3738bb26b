//! A solve's results as JSON.

use super::{Answer, LineQuantity, Report, Topic};
use serde_json::{Value, json};

impl Report {
    /// All results as one JSON object.
    pub fn to_json(&self) -> String {
        let limits = |pick: fn((f64, f64)) -> f64| {
            let has_any = self.answers.iter().any(|answer| answer.limit.is_some());
            has_any.then(|| self.tree(&|answer| answer.limit.map(pick).into()))
        };
        let mut object = json!({
            "levels": self.level,
            "degree": self.degree,
            "nodes": self.size.nodes,
            "triangles": self.size.triangles,
            "unknowns": self.size.unknowns,
            "area": self.area,
        });
        let mut values = self.tree(&|answer| match answer.at {
            Some([x, y]) => json!({ "x": x, "y": y, "value": answer.value }),
            None => answer.value.into(),
        });
        for (index, probe) in self.probes.iter().enumerate() {
            let own = &mut values["probes"][index];
            *own = json!({ "x": probe.at[0], "y": probe.at[1], "u": own["u"], "gradient": own["gradient"] });
        }
        let bounds = self.is_proved.map(|is_proved| {
            let mut tree = self.tree(&|answer| json!(answer.bounds));
            tree["proved"] = is_proved.into();
            tree
        });
        let rest = json!({
            "terminals": self.terminals,
            "extrapolated": limits(|(limit, _)| limit),
            "estimated_error": limits(|(_, error)| error),
            "bounds": bounds,
            "h1_error": self.true_error.map(|error| error.h1),
            "l2_error": self.true_error.map(|error| error.l2),
            "converged": self.is_converged,
            "iterations": self.iterations,
            "workspace_bytes": self.workspace_bytes,
            "problem": self.setting.statements,
            "corners": self.setting.corners_json(),
            "groups": self.setting.groups_json(),
            "seconds": { "read": self.seconds.read, "solve": self.seconds.solve, "write": self.seconds.write },
            "warnings": self.warnings,
        });
        for (key, value) in [values, rest].iter_mut().filter_map(Value::as_object_mut).flatten() {
            object[key] = value.take();
        }
        format!("{object:#}")
    }

    /// Something of each answer, under its path.
    fn tree(&self, pick: &dyn Fn(&Answer) -> Value) -> Value {
        let (probes, terminals) = (self.probes.len(), self.terminals.len());
        let square = vec![vec![Value::Null; terminals]; terminals];
        let mut tree = json!({
            "energy": null, "integral": null, "min": null, "max": null,
            "flux": {}, "floating": {}, "mean": {}, "peak": {},
            "probes": vec![json!({ "u": null, "gradient": [null, null] }); probes],
            "matrix": square,
            "line": self.has_line().then(|| json!({ "capacitance": square, "inductance": square })),
        });
        for answer in &self.answers {
            *match &answer.topic {
                Topic::Energy => &mut tree["energy"],
                Topic::Integral => &mut tree["integral"],
                Topic::Min => &mut tree["min"],
                Topic::Max => &mut tree["max"],
                Topic::Flux(group) => &mut tree["flux"][group],
                Topic::RimFlux => continue,
                Topic::Floating(group) => &mut tree["floating"][group],
                Topic::Mean(group) => &mut tree["mean"][group],
                Topic::Peak(group) => &mut tree["peak"][group],
                Topic::Probe(index) => &mut tree["probes"][index]["u"],
                Topic::Slope(index, axis) => &mut tree["probes"][index]["gradient"][axis],
                Topic::Matrix(row, column) => &mut tree["matrix"][row][column],
                Topic::Line(LineQuantity::Capacitance(row, column)) => {
                    &mut tree["line"]["capacitance"][row][column]
                }
                Topic::Line(LineQuantity::Inductance(row, column)) => {
                    &mut tree["line"]["inductance"][row][column]
                }
                Topic::Line(LineQuantity::Impedance) => &mut tree["line"]["impedance"],
                Topic::Line(LineQuantity::Permittivity) => &mut tree["line"]["permittivity"],
                Topic::Line(LineQuantity::Differential) => &mut tree["line"]["differential"],
                Topic::Line(LineQuantity::Common) => &mut tree["line"]["common"],
            } = pick(answer);
        }
        tree
    }
}
