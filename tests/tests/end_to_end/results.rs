//! `info`, `export` and `interpolate`, checked by pandas, NumPy, meshio and closed forms.

use std::process::Stdio;

use sondage_tests::Sandbox;

const IMPORTS: &str = "import h5py, meshio, numpy as np, pandas
def csv(name): return pandas.read_csv(name, float_precision='round_trip')
";

fn check(sandbox: &Sandbox, code: &str) {
    sandbox.python(&format!("{IMPORTS}{code}"));
}

fn run_all(sandbox: &Sandbox, commands: &[&str]) {
    for command in commands {
        sandbox.run(command).ok();
    }
}

#[test]
fn every_learner_has_its_info_and_exports_its_points_exactly_in_each_format() {
    let jobs = [
        ("sample --expr 'sqrt(x)' --expr '1/(x+1)' --var x=-1:1 --points 40", "line"),
        ("sample --expr 'x*y' --expr 'x' --store extra --var x=0:1 --var y=1e-9:1:log --points 60", "triangle"),
        ("sample --expr 'x*y*z' --var x=0:1 --var y=0:1 --var z=0:1 --points 60", "tetra"),
        ("sample --expr 'a*b+c*d' --var a=0:1 --var b=0:1 --var c=0:1 --var d=0:1 --points 40", "vertex"),
        ("sample --expr 'k*x*y' --var x=0:1 --var y=0:1 --param k=1,2 --points 60", "triangle"),
        ("integrate --expr 'exp(x)' --var x=0:1 --rtol 1e-6", "line"),
        ("average --expr 'normal()' --points 30", "vertex"),
        ("average --expr 'x+normal()' --var x=0:1 --points 300", "vertex"),
        ("sweep --expr 'a/b' --table rows.csv", "vertex"),
        ("center --expr 'x1^2+x2^2<1' --start 0,0 --points 2000", "vertex"),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("rows.csv", "a,b\n1,3\n1,3\n2,0\n");
    for (number, (job, _)) in jobs.iter().enumerate() {
        let summary = sandbox.run(&format!("{job} --out {number}.h5 --json")).ok().json();
        let info = sandbox.run(&format!("info {number}.h5 --json")).ok().json();
        for key in ["stop", "points", "failed", "non_finite", "integral", "volume"] {
            assert_eq!(info[key], summary[key], "{key} of {job}");
        }
        let page = sandbox.run(&format!("info {number}.h5")).ok().stdout;
        assert!(
            page.contains(job.split('\'').nth(1).unwrap()) && page.contains(&summary["points"].to_string()),
            "{page}"
        );
        for format in ["csv", "npy", "vtu"] {
            sandbox.run(&format!("export {number}.h5 --out {number}.{format}")).ok();
        }
    }
    let code = "
for number, shape in enumerate(shapes):
    file, frame, mesh = h5py.File(f'{number}.h5'), csv(f'{number}.csv'), meshio.read(f'{number}.vtu')
    truth = np.hstack([file['points'], file['values']])
    np.testing.assert_array_equal(frame.to_numpy(float), truth)
    np.testing.assert_array_equal(np.load(f'{number}.npy'), truth)
    assert [cells.type for cells in mesh.cells] == [shape], number
    rows = np.column_stack([mesh.point_data[name] for name in frame.columns])
    np.testing.assert_array_equal(rows[np.lexsort(rows.T)], truth[np.lexsort(truth.T)])
    if shape != 'vertex':
        corners = mesh.points[mesh.cells[0].data]
        dimension = corners.shape[1] - 1
        sizes = np.linalg.det((corners[:, 1:] - corners[:, :1])[:, :, :dimension]) / [1, 1, 2, 6][dimension]
        box = np.prod(np.ptp(mesh.points[:, :dimension], axis=0)) * (2 if 'k' in frame else 1)
        assert abs(sizes.sum() / box - 1) < 1e-9, (number, sizes.sum(), box)
";
    check(&sandbox, &format!("shapes = {:?}{code}", jobs.map(|(_, shape)| shape)));
}

#[test]
fn grids_and_slices_hold_the_function() {
    let sandbox = Sandbox::new();
    run_all(
        &sandbox,
        &[
            "sample --expr 'x + 2*y + 4*log(z)' --var x=0:1 --var y=-1:1 --var z=1:100:log --points 100 --out f.h5",
            "export f.h5 --out cube.vtu --grid 3",
            "export f.h5 --out cube.npy --grid 3 --method linear",
            "export f.h5 --out plane.vtu --grid 4 --slice y=0.25",
        ],
    );
    check(
        &sandbox,
        "x, y, z, value = np.load('cube.npy').T
np.testing.assert_allclose([x[::9], y[:9:3], z[:3]], [[0, 0.5, 1], [-1, 0, 1], [1, 10, 100]])
np.testing.assert_allclose(value, x + 2*y + 4*np.log(z), atol=1e-9)
cube, plane = meshio.read('cube.vtu'), meshio.read('plane.vtu')
assert cube.cells_dict['hexahedron'].shape == (8, 8) and plane.cells_dict['quad'].shape == (9, 4)
corners = cube.points[cube.cells_dict['hexahedron']]
order = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]]
assert (np.sign(corners - corners[:, :1]) == order).all()
x, z, _ = plane.points.T
np.testing.assert_allclose(plane.point_data['value'], x + 0.5 + 4*np.log(z), atol=1e-2)",
    );
}

#[test]
fn level_sets_are_circles_and_spheres() {
    let sandbox = Sandbox::new();
    run_all(
        &sandbox,
        &[
            "sample --expr 'x' --expr 'k*(x^2+y^2)' --outputs a,b --var x=-1:1 --var y=-1:1 --param k=0.01,1 --points 2000 --out 2.h5",
            "export 2.h5 --out circle.csv --level 0.25 --value b",
            "sample --expr '-(x^2+y^2+z^2)' --var x=-1:1 --var y=-1:1 --var z=-1:1 --points 3000 --out 3.h5",
            "export 3.h5 --out sphere.vtu --level -0.64",
        ],
    );
    check(
        &sandbox,
        "circle = csv('circle.csv')
assert list(circle.columns) == ['x', 'y', 'k', 'b', 'facet'] and (circle.k == 1).all()
steps = circle.groupby('facet')[['x', 'y']].diff().dropna()
assert abs(np.hypot(steps.x, steps.y).sum() / np.pi - 1) < 0.02
sphere = meshio.read('sphere.vtu')
a, b, c = sphere.points[sphere.cells_dict['triangle']].transpose(1, 0, 2)
assert abs(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 / (4*np.pi*0.64) - 1) < 0.05",
    );
    sandbox.run("export 3.h5 --out none.vtu --level 5").expect_status(2).expect_message(&["--level"]);
}

#[test]
fn a_mean_curve_exports_the_statistics_of_its_samples() {
    let sandbox = Sandbox::new();
    sandbox.write("at.csv", "x\n0.3\n");
    run_all(
        &sandbox,
        &[
            "average --expr '2*x + 0.01*normal()' --var x=0:1 --points 1000 --out m.h5",
            "export m.h5 --out all.csv",
            "export m.h5 --out means.csv --means",
        ],
    );
    sandbox.write("value.csv", sandbox.run("interpolate m.h5 --at at.csv").ok().stdout);
    check(
        &sandbox,
        "groups, means = csv('all.csv').groupby('x').value, csv('means.csv')
np.testing.assert_allclose(means[['mean', 'samples']], np.column_stack([groups.mean(), groups.count()]), atol=1e-12)
assert abs(csv('value.csv').value[0] - 0.6) < 0.02",
    );
}

#[test]
fn interpolation_is_smooth_by_default_and_nan_outside() {
    let sandbox = Sandbox::new();
    sandbox.run("sample --expr 'sin(3*x)' --var x=0:2 --points 100 --out f.h5").ok();
    sandbox.write("at.csv", (0..=201).map(|step| format!("{}\n", f64::from(step) / 100.0)).collect::<String>());
    let smooth = sandbox.run("interpolate f.h5 --at at.csv").ok().expect_message(&["nan in 1 of the rows"]);
    sandbox.write("smooth.csv", smooth.stdout);
    sandbox.write("linear.csv", sandbox.run("interpolate f.h5 --at at.csv --method linear").ok().stdout);
    sandbox.run("export f.h5 --out points.csv").ok();
    check(
        &sandbox,
        "smooth, linear, known = csv('smooth.csv'), csv('linear.csv'), csv('points.csv').sort_values('x')
np.testing.assert_allclose(linear.value, np.interp(linear.x, known.x, known.value, right=np.nan), atol=1e-14)
error = lambda frame: (frame.value - np.sin(3*frame.x)).abs().max()
assert error(smooth) < error(linear) / 5 and np.isnan(smooth.value[201])",
    );
}

#[test]
fn balanced_learners_are_chosen_by_column_or_by_slice() {
    let sandbox = Sandbox::new();
    sandbox.run("sample --expr 'k*x + c' --var x=0:1 --param k=2,4 --param c=1 --points 20 --out f.h5").ok();
    let at = |table: &str, flags: &str| {
        sandbox.write("at.csv", table);
        sandbox.run(&format!("interpolate f.h5 --at at.csv --method linear {flags}"))
    };
    assert_eq!(at("x\n1\n0\n", "").ok().stdout, "x,k,value\n1,2,3\n1,4,5\n0,2,1\n0,4,1\n");
    assert_eq!(at("K,x\n4,1\n2,1\n", "").ok().stdout, "x,k,value\n1,4,5\n1,2,3\n");
    assert_eq!(at("1\n", "--slice k=4").ok().stdout, "x,k,value\n1,4,5\n");
    at("x,k\n1,2\n1,3\n", "").expect_status(2).expect_message(&["line 3", "k = 3"]);
    assert_eq!(sandbox.run("export f.h5 --out - --grid 2 --slice k=2").ok().stdout, "x,k,value\n0,2,1\n1,2,3\n");
    let points = sandbox.run("export f.h5 --out - --slice k=4").ok().stdout;
    assert!(points.lines().count() > 2 && points.lines().skip(1).all(|row| row.contains(",4,")), "{points}");
}

#[test]
fn what_cannot_be_exported_is_refused_and_no_file_is_touched() {
    let sandbox = Sandbox::new();
    run_all(
        &sandbox,
        &[
            "sample --expr 'x*y' --var x=0:1 --var y=0:1 --points 9 --out f.h5",
            "average --expr 'normal()' --points 9 --out m.h5",
        ],
    );
    sandbox.write("old.csv", "precious");
    let refusals = [
        ("f.h5 --out old.csv", "--force"),
        ("f.h5 --out new.xlsx", ".csv, .npy or .vtu"),
        ("f.h5 --out new.csv --grid 4000000000", "fewer nodes"),
        ("f.h5 --out new.csv --grid 1", "--grid"),
        ("f.h5 --out new.csv --slice x=0.5", "--grid N"),
        ("f.h5 --out new.csv --grid 5 --slice x=2", "runs from 0 to 1"),
        ("f.h5 --out new.csv --means", "average"),
        ("m.h5 --out new.csv --level 1", "two or three variables"),
        ("m.h5 --out old.csv --force --grid 5", "can be interpolated"),
        ("old.csv --out new.csv", "old.csv"),
    ];
    for (arguments, message) in refusals {
        sandbox.run(&format!("export {arguments}")).expect_status(2).expect_message(&[message]);
    }
    assert!(sandbox.read("old.csv") == b"precious" && !sandbox.path("new.csv").exists());
    sandbox.run("export f.h5 --out old.csv --force").ok();
    assert!(sandbox.read("old.csv").starts_with(b"x,y,value\n"));
}

#[test]
fn names_stay_text_in_spreadsheets_and_xml() {
    let sandbox = Sandbox::new();
    sandbox.write("rows.csv", "=1+1,\"<a> & \"\"b\"\"\"\n1,2\n");
    run_all(
        &sandbox,
        &["sweep --expr 7 --table rows.csv --out f.h5", "export f.h5 --out f.csv", "export f.h5 --out f.vtu"],
    );
    check(
        &sandbox,
        r#"assert list(csv('f.csv').columns[:2]) == ["'=1+1", '<a> & "b"']
assert list(meshio.read('f.vtu').point_data)[:2] == ['=1+1', '<a> & "b"']"#,
    );
}

#[test]
fn a_closed_stdout_is_no_error() {
    let sandbox = Sandbox::new();
    sandbox.run("sample --expr x --var x=0:1 --points 9 --out f.h5").ok();
    sandbox.write("at.csv", "0.5\n");
    for arguments in ["info f.h5", "info f.h5 --json", "export f.h5 --out -", "interpolate f.h5 --at at.csv"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(0, arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[test]
fn a_file_without_a_job_still_gives_its_points() {
    let sandbox = Sandbox::new();
    sandbox.run("sample --expr x --var x=0:1 --points 9 --out f.h5").ok();
    let points = sandbox.run("export f.h5 --out -").ok().stdout;
    check(&sandbox, "with h5py.File('f.h5', 'r+') as file: file.attrs['job'] = ''");
    assert_eq!(sandbox.run("export f.h5 --out -").ok().stdout, points);
}
