//! The kinds of project, one table row each. Their files are in `template/`.

#[derive(Clone, Copy)]
pub struct Template {
    pub id: &'static str,
    /// What the program does, up to "on GPIO4".
    pub does: &'static str,
    /// The lines of `[dependencies]` in `Cargo.toml`.
    pub dependencies: &'static str,
    /// The path and text of each file that is its own.
    pub files: &'static [(&'static str, &'static str)],
    /// What the BOOT button does, if anything.
    pub button: Option<&'static str>,
    /// The flags with which `steadyled run` shows it.
    pub run_flags: &'static str,
    /// Whether it is built on steadyled-wifi, and so has its partition table.
    pub uses_wifi: bool,
}

impl Template {
    pub const ALL: &[Self] = &[
        Self {
            id: "blink",
            does: "blinks the LED",
            dependencies: include_str!("../../../template/blink/dependencies.toml.in"),
            files: &[
                ("README.md", include_str!("../../../template/blink/README.md.in")),
                ("src/main.rs", include_str!("../../../template/blink/main.rs.in")),
            ],
            button: None,
            run_flags: "",
            uses_wifi: false,
        },
        Self {
            id: "async",
            does: "shows effects that the BOOT button chooses",
            dependencies: include_str!("../../../template/async/dependencies.toml.in"),
            files: &[
                ("README.md", include_str!("../../../template/async/README.md.in")),
                ("src/main.rs", include_str!("../../../template/async/main.rs.in")),
            ],
            button: Some("chooses the effect"),
            run_flags: " --press @BUTTON@@2s",
            uses_wifi: false,
        },
        Self {
            id: "wifi",
            does: "is set up and updated over Wi-Fi, and shows a rainbow",
            dependencies: include_str!("../../../template/wifi/dependencies.toml.in"),
            files: &[
                ("README.md", include_str!("../../../template/wifi/README.md.in")),
                ("partitions.csv", include_str!("../../../template/wifi/partitions.csv")),
                ("src/main.rs", include_str!("../../../template/wifi/main.rs.in")),
            ],
            button: Some("resets the Wi-Fi settings"),
            run_flags: " --wifi",
            uses_wifi: true,
        },
    ];

    /// Each dependency's name, and its line.
    pub fn dependencies(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.dependencies.lines().filter_map(|line| Some((line.split_once(" = ")?.0, line)))
    }
}
