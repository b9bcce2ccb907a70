use crate::support::{Service, example, plan, run};

const AWKWARD_NAME: &str = "=\"*/ ??/ (* $' é\\";

/// The paper's flows with jitter allowed, so that some turns slip.
fn slipping() -> String {
    example("ip-flows.yaml")
        .replace("IPH1", &serde_json::to_string(AWKWARD_NAME).unwrap())
        .replace("00 us}", "00 us, jitter: 20 ms}")
}

/// Windows has no `cc`, and Microsoft's compiler takes other flags.
#[cfg(unix)]
#[test]
fn the_c_header_compiles_and_yields_the_planned_peak() {
    use std::process::Command;

    let folder = tempfile::tempdir().unwrap();
    let program = r#"
        #include "schedule.h"
        #include <stdio.h>
        int main(void) {
            uint64_t peak = 0, total = 0;
            for (uint64_t cycle = 0; cycle < 24; cycle++) {
                uint64_t load = 0;
                for (int at = 0; at < TOKENPLAN_MASTER_1_FLOW_COUNT; at++)
                    load += tokenplan_due(&tokenplan_master_1_flows[at], cycle) * tokenplan_master_1_flows[at].fragment_ns;
                total += load;
                peak = load > peak ? load : peak;
            }
            printf("%s %d %d %d", tokenplan_master_1_flows[0].name, (int)peak, (int)TOKENPLAN_MASTER_1_IPH_NS, (int)total);
            return 0;
        }"#;
    std::fs::write(
        folder.path().join("schedule.h"),
        run(&["schedule", "-", "--format", "c"], slipping()).bytes,
    )
    .unwrap();
    std::fs::write(folder.path().join("main.c"), program).unwrap();
    let flags = [
        "-std=c99",
        "-Wall",
        "-Wextra",
        "-Wconversion",
        "-pedantic",
        "-Werror",
        "main.c",
        "-o",
        "main",
    ];
    let compiled = Command::new("cc")
        .current_dir(folder.path())
        .args(flags)
        .output()
        .expect("a C compiler named cc");
    assert!(
        compiled.status.success(),
        "{}",
        String::from_utf8_lossy(&compiled.stderr)
    );
    let printed = Command::new(folder.path().join("main"))
        .output()
        .unwrap()
        .stdout;
    assert_eq!(
        String::from_utf8(printed).unwrap(),
        format!("{AWKWARD_NAME} 1000000 1000000 14000000")
    );
}

#[test]
fn the_exports_give_allocations_only_to_a_dispatcher_that_holds_all_traffic() {
    for format in ["c", "st"] {
        let text = run(&["schedule", "-", "--format", format], slipping()).out;
        assert!(
            text.contains("Only flows may wait") && !text.contains("_MA_NS"),
            "{text}"
        );
    }
    let export = |format| {
        run(
            &["schedule", "-", "--format", format],
            example("vision-cell.yaml"),
        )
    };
    let (header, structured_text) = (export("c").out, export("st").out);
    for master in export("json").json()["dispatcher"]["masters"]
        .as_array()
        .unwrap()
    {
        for (name, key) in [("DPH", "dph_us"), ("DPL", "dpl_us"), ("MA", "total_us")] {
            let name = format!("TOKENPLAN_MASTER_{}_{name}_NS", master["address"]);
            let nanos = (master[key].as_f64().unwrap() * 1000.0).round();
            assert!(
                header.contains(&format!("#define {name} UINT64_C({nanos})\n")),
                "{name} in {header}"
            );
            assert!(
                structured_text.contains(&format!("{name} : LINT := {nanos};")),
                "{name} in {structured_text}"
            );
        }
    }
}

#[test]
fn names_stay_text_in_csv_and_structured_text() {
    let export = |format| run(&["schedule", "-", "--format", format], slipping());
    assert!(export("csv").out.contains("1,\"'=\"\"*/"));
    assert!(
        export("st")
            .out
            .contains("FlowName := '$3D$22$2A$2F $3F$3F$2F $28$2A $24$27 $C3$A9$5C', Period := 1,")
    );
    assert_eq!(
        export("json").json()["iph"][0]["flows"][0]["name"],
        AWKWARD_NAME
    );
}

#[test]
fn the_api_serves_the_same_files() {
    let service = Service::start();
    service
        .send("POST", "/api/v1/projects", &[], slipping())
        .is(201);
    assert_eq!(
        service
            .get("/api/v1/projects/1/revisions/1/schedule?format=c")
            .bytes,
        run(&["schedule", "-", "--format", "c"], slipping()).bytes
    );
    service
        .get(&format!(
            "{}/revisions/1/schedule",
            service.create(&plan("no flows"))
        ))
        .is(422)
        .says("no IP flows");
}
