use serde_json::Value;

use crate::files;
use crate::shell::Shell;

const QUICK: &str = "--frames 3 --warmup 1 --size 64x64";

fn number(report: &Value, key: &str) -> f64 {
    report[key].as_f64().unwrap_or_else(|| panic!("{key} is no number in {report}"))
}

#[test]
fn the_report_counts_the_triangles_that_export_writes() {
    let shell = Shell::new();
    let report = shell.json(&format!("bench cube.obj {QUICK} --tess 4 --cull none"));
    assert_eq!(
        number(&report, "triangles") as usize,
        shell.export("cube.obj --tess 4").face_count()
    );
    assert_eq!(report["patches"], shell.json("info cube.obj --tess 4")["patches"]);
    for key in ["frame_ms", "gpu_ms", "setup_ms", "gpu_bytes", "draw_ms"] {
        assert!(number(&report, key) > 0.0, "{key}");
    }
    assert!(number(&report, "frame_ms") <= number(&report, "frame_p99_ms"));
    assert!(["device", "driver"].iter().all(|key| report[key].as_str().unwrap().len() > 1));
}

#[test]
fn a_sweep_runs_every_method_at_every_rate_beside_its_baseline() {
    let flags = "--methods fas,acc --rates tess=2,tess=4 --baseline --instances 3 --cull none";
    let report = Shell::new().json(&format!("bench sheet.obj {QUICK} {flags}"));
    let runs = report["runs"].as_array().unwrap();
    let mut runs = runs.iter();
    for method in ["fas", "acc"] {
        for segments in [2, 4] {
            for baseline in [false, true] {
                let run = runs.next().unwrap();
                assert!(run["method"] == method && run["baseline"] == baseline, "{run}");
                assert_eq!(run["rate"], format!("tess={segments}"));
                assert_eq!(run["triangles"], 3 * 2 * segments * segments);
                assert_eq!(run["control_patches"] == 0, baseline);
            }
        }
    }
    assert!(runs.next().is_none());
}

#[test]
fn only_a_moving_cage_is_refined_every_frame() {
    let shell = Shell::new();
    let compute = |motion| {
        let line = format!("bench {QUICK} --tess 2 --isolation 2 --motion {motion}");
        number(&shell.json(&line), "compute_invocations")
    };
    let still = compute("still");
    assert!(compute("points") > still && compute("animated") > still);
}

#[test]
fn a_files_name_stays_text() {
    let shell = Shell::new();
    let name = "=a,b&c.obj";
    shell.write(name, files::SHEET);
    let table = shell.run(&format!("bench {name} {QUICK} --csv out.csv --svg out.svg"));
    assert!(table.starts_with(name) && table.contains("error-pixels=0.5"), "{table}");
    assert!(shell.read("out.svg").contains(">=a,b&amp;c.obj: "));
    let mut csv = csv::Reader::from_path(shell.path("out.csv")).unwrap();
    let column = csv.headers().unwrap().iter().position(|key| key == "model").unwrap();
    assert_eq!(&csv.records().next().unwrap().unwrap()[column], format!("'{name}"));
}

#[test]
fn a_rate_that_needs_thousands_of_tiles_gets_them_all() {
    // Each copy takes four tiles. The few in view would drop to 31 segments for lack of room.
    let shell = Shell::new();
    let scene = "--size 8x8 --instances 1100 --eye -0.5,0,0.3 --target -0.5,0,0 --cull frustum";
    let triangles = |tess| {
        let line = format!("bench sheet.obj --frames 1 --warmup 1 {scene} --tess {tess}");
        number(&shell.json(&line), "triangles")
    };
    assert!(triangles(65) > 3.0 * triangles(31));
}
