//! A figure to reach, and the verdict on it.

#[derive(Clone, Copy)]
pub enum Target {
    AtMost(f64),
    AtLeast(f64),
}

impl Target {
    /// A figure is judged as it is printed, to one decimal.
    pub fn verdict(self, value: f64) -> String {
        let value = (value * 10.0).round() / 10.0;
        let (text, met) = match self {
            Self::AtMost(0.0) => ("0".into(), value == 0.0),
            Self::AtMost(limit) => (format!("at most {limit}"), value <= limit),
            Self::AtLeast(limit) => (format!("at least {limit}"), value >= limit),
        };
        format!("{text}: {}", met_or_missed(met))
    }
}

pub fn met_or_missed(met: bool) -> &'static str {
    if met { "met" } else { "**missed**" }
}

#[cfg(test)]
mod tests {
    use super::Target::*;

    #[test]
    fn a_figure_is_judged_as_printed() {
        assert_eq!(AtMost(3.0).verdict(3.04), "at most 3: met");
        assert_eq!(AtMost(3.0).verdict(3.06), "at most 3: **missed**");
        assert_eq!(AtLeast(100.0).verdict(99.9), "at least 100: **missed**");
    }
}
