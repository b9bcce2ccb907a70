//! The figures of real buses, from public STEP 7 projects.

use serde_json::{Value, json};

/// Times are in bit times, as STEP 7 stored them. A slave is its address, inputs and outputs.
pub struct Plant {
    pub baud: u32,
    pub slot_time: u32,
    pub min_slave_interval: u32,
    pub master: u8,
    pub panels: &'static [u8],
    pub ttr: i64,
    pub watchdog: i64,
    pub slaves: &'static [(u8, u8, u8)],
}

#[rustfmt::skip]
pub const PLANTS: [Plant; 9] = [
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 900, master: 3, panels: &[], ttr: 25_145, watchdog: 53_127, slaves: &[(7, 56, 32)] },
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 150, master: 2, panels: &[], ttr: 24_227, watchdog: 51_750, slaves: &[(3, 12, 4)] },
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 150, master: 2, panels: &[], ttr: 24_313, watchdog: 51_879, slaves: &[(20, 5, 1)] },
    Plant { baud: 187_500, slot_time: 100, min_slave_interval: 57, master: 2, panels: &[1], ttr: 30_092, watchdog: 65_226, slaves: &[(3, 24, 20), (10, 8, 8)] },
    Plant { baud: 500_000, slot_time: 200, min_slave_interval: 150, master: 2, panels: &[9], ttr: 37_116, watchdog: 85_782, slaves: &[(3, 24, 20), (4, 4, 4), (5, 40, 40), (7, 24, 20), (8, 4, 4), (10, 8, 8)] },
    Plant { baud: 500_000, slot_time: 200, min_slave_interval: 150, master: 12, panels: &[], ttr: 25_787, watchdog: 53_610, slaves: &[(13, 12, 12), (14, 4, 4), (15, 40, 40)] },
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 1500, master: 4, panels: &[], ttr: 26_233, watchdog: 95_638, slaves: &[(2, 8, 8), (3, 8, 8), (5, 8, 8)] },
    Plant { baud: 500_000, slot_time: 200, min_slave_interval: 50, master: 2, panels: &[], ttr: 55_875, watchdog: 94_242, slaves: &[(3, 48, 16), (4, 20, 20), (5, 20, 20), (6, 20, 20), (7, 20, 20), (8, 20, 20), (9, 20, 20), (10, 20, 20), (11, 20, 20), (12, 20, 20), (13, 20, 20), (14, 20, 20), (16, 28, 28), (17, 20, 20), (18, 20, 20), (19, 20, 20), (20, 20, 20), (21, 20, 20), (22, 20, 20), (23, 20, 20)] },
    Plant { baud: 1_500_000, slot_time: 300, min_slave_interval: 750, master: 2, panels: &[], ttr: 47_367, watchdog: 126_960, slaves: &[(10, 63, 39), (12, 28, 23), (14, 34, 22), (16, 34, 22), (18, 26, 11), (20, 28, 10), (22, 14, 23), (24, 9, 1), (26, 20, 20), (28, 12, 8)] },
];

impl Plant {
    pub fn plan(&self, ttr: Option<i64>, watchdog: Option<String>, laptops: &[u8]) -> Value {
        let slave = |&(address, inputs, outputs): &(u8, u8, u8)| json!({"address": address, "input_bytes": inputs, "output_bytes": outputs, "watchdog": watchdog});
        let plc = json!({"address": self.master, "slaves": self.slaves.iter().map(slave).collect::<Vec<_>>()});
        let status = json!([{"name": "status", "priority": "low", "request_bytes": 32, "response_bytes": 240}]);
        let panels = self
            .panels
            .iter()
            .map(|address| json!({"address": address, "streams": status}));
        let laptops = laptops
            .iter()
            .map(|address| json!({"address": address, "kind": "programming_device"}));
        let bus = json!({
            "baud": self.baud, "slot_time": format!("{} tbit", self.slot_time),
            "min_slave_interval": format!("{} tbit", self.min_slave_interval),
            "ttr": ttr.map(|bits| format!("{bits} tbit")),
        });
        json!({"format": 1, "name": "plant", "bus": bus, "masters": panels.chain(laptops).chain([plc]).collect::<Vec<_>>()})
    }
}
