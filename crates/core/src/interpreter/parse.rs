//! Reads a float from a string.

/// No float, and no point halfway between two, has this many significant digits.
const DECISIVE_DIGITS: usize = 800;

/// The nearest float, if Rust takes the text for one.
///
/// Rust stops reading an exponent at some hundred thousand, which is wrong if as many digits make up for it. So a long
/// text is first put in a short form.
pub fn float(text: &str) -> Option<f64> {
    let value = text.parse().ok()?;
    if text.len() <= DECISIVE_DIGITS { Some(value) } else { shorten(text).parse().ok() }
}

/// A well-formed number as `0.DIGITSeEXPONENT`, with few digits and an exponent near a float's range.
fn shorten(text: &str) -> String {
    let (sign, text) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i64 = exponent.parse().unwrap_or(if exponent.starts_with('-') { i64::MIN } else { i64::MAX });
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));

    let digits = whole.chars().chain(fraction.chars());
    let zeros = digits.clone().take_while(|&digit| digit == '0').count();
    let exponent = exponent.saturating_add(whole.len() as i64 - zeros as i64).clamp(-999, 999);
    let mut digits = digits.skip(zeros);
    let decisive: String = digits.by_ref().take(DECISIVE_DIGITS).collect();
    let rest = u8::from(digits.any(|digit| digit != '0'));
    format!("{sign}0.{decisive}{rest}e{exponent}")
}

#[cfg(test)]
mod tests {
    use super::float;

    #[test]
    fn long_numbers_are_rounded_correctly() {
        let zeros = "0".repeat(700_000);
        for (text, value) in [
            (format!("0.{zeros}15e700001"), 1.5),
            (format!("-15{zeros}E-700001"), -1.5),
            (format!("-{zeros}e{}", "9".repeat(30)), -0.0),
            (format!("+1{zeros}"), f64::INFINITY),
            (format!("1e-1{zeros}"), 0.0),
            (format!("9007199254740993.{zeros}"), 9_007_199_254_740_992.0),
            (format!("9007199254740993.{zeros}1"), 9_007_199_254_740_994.0),
        ] {
            assert_eq!(float(&text).map(f64::to_bits), Some(value.to_bits()), "{value}");
        }
        assert_eq!(float(&format!("{zeros}x")), None);
    }
}
