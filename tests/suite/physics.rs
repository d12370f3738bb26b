use crate::{assert_near, json};
use kondra_io::{ErrorKind, Job, Model};
use kondra_tests::{formula, known, open};

#[test]
fn an_accuracy_that_is_claimed_is_reached() {
    for (known, request) in known().iter().flat_map(|known| [(known, 1e-3), (known, 1e-5)]) {
        let report = known.job.clone().accuracy(request).solve().unwrap();
        let (error, estimate) = known.errors(&report).unwrap();
        assert!(
            error <= estimate && estimate <= request,
            "{}: {error:e}, estimated {estimate:e}",
            known.name
        );
    }
}

#[test]
fn the_thermal_bridge_meets_iso_10211_in_few_iterations() {
    let report = open("examples/bridge.toml").levels(4).solve().unwrap();
    assert_near(report.flux("inside"), 9.5, 0.1);
    assert_near(report.flux("inside").unwrap() + report.flux("outside").unwrap(), 0.0, 1e-7);
    assert_eq!(report.probes().len(), 9);
    for ((found, _), wanted) in report.probes().zip([7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3]) {
        assert_near(found, wanted, 0.1);
    }
    assert!(json(report.to_json())["iterations"].as_u64().unwrap() <= 12);
}

#[test]
fn motz_and_nafems_t4_have_their_published_values() {
    let at = |job: Job, point| job.probes([point]).levels(8).solve().unwrap().probes().next().unwrap().0;
    assert_near(
        at(open("tests/data/motz.poly").dirichlet("1", 0.0).dirichlet("2", 500.0), [0.02, 0.0]),
        56.981_83,
        0.05,
    );
    let t4 = open("tests/data/nafems_t4.poly")
        .conductivity(None, 52.0)
        .dirichlet("1", 100.0)
        .robin("2", 750.0, 0.0);
    assert_near(at(t4, [0.6, 0.2]), 18.253_76, 0.002);
}

#[test]
fn a_fixed_region_is_a_conductor() {
    let rings = "8 2 0 0\n1 -1 -1\n2 1 -1\n3 1 1\n4 -1 1\n5 -.5 -.5\n6 .5 -.5\n7 .5 .5\n8 -.5 .5\n\
                 8 0\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n5 5 6\n6 6 7\n7 7 8\n8 8 5\n0\n1\n1 0 0 7 -1\n";
    let job = Job::new(Model::parse(rings.as_bytes()).unwrap()).dirichlet("all", 0.0).accuracy(1e-5);
    let coax = 10.234_092_569;
    assert_near(
        job.clone().dirichlet("7", 1.0).solve().unwrap().extrapolated_flux("7").unwrap().0,
        coax,
        1e-4,
    );
    // A floating conductor that is fed a unit of charge takes the potential 1 / C, whatever its k.
    for k in [1e6, 1e11] {
        let report = job.clone().conductivity(Some("7"), k).source(Some("7"), 1.0).levels(6).solve().unwrap();
        assert_near(report.extrapolated_energy().unwrap().0, 1.0 / coax, 2e-6);
        assert!(json(report.to_json())["iterations"].as_u64().unwrap() <= 12);
    }
}

#[test]
fn the_user_is_told_where_the_results_cannot_be_good() {
    let kellogg =
        open("tests/data/checkerboard.msh").conductivity(Some("black"), formula("161.4476387975881"));
    let report = kellogg.levels(2).solve().unwrap();
    assert_near(json(report.to_json())["corners"][0]["exponent"].clone(), 0.1, 1e-10);
    assert!(report.warnings()[0].contains("converge slowly"));

    let lid = open("examples/lshape.txt").dirichlet("all", 0.0).dirichlet("5", 1.0);
    assert!(lid.clone().levels(3).solve().unwrap().warnings()[0].contains("infinite"));
    let error = lid.accuracy(1e-4).solve().unwrap_err();
    assert_eq!((error.kind(), error.report().unwrap().extrapolated_energy()), (ErrorKind::Unfinished, None));
}

#[test]
fn neumann_data_may_be_off_by_quadrature_but_no_more() {
    let square = Job::new(Model::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap())
        .neumann("all", 0.0);
    let with_source = |text| square.clone().source(None, formula(text)).levels(6).solve();
    assert_near(with_source("if(x < 0.3, 0.7, -0.3)").unwrap().integral(), 0.0, 1e-12);
    assert!(with_source("cos(pi*x) + 0.001").unwrap_err().to_string().contains("add up to 1.000000e-3"));
}
