//! "Did you mean".

/// With these two, a search costs little however many and long the names are.
const MAX_CANDIDATES: usize = 5_000;
const MAX_LENGTH: usize = 48;

/// The candidate that `written` is most likely a slip for: one that differs only in case, or else by at most one edit
/// in three characters. Of equals, the first wins.
pub fn closest<'a>(written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if written.len() > MAX_LENGTH {
        return None;
    }
    let (folded, length) = (written.to_lowercase(), written.chars().count());
    candidates
        .into_iter()
        .take(MAX_CANDIDATES)
        .filter(|&candidate| candidate != written && candidate.len().abs_diff(written.len()) <= 4)
        .filter_map(|candidate| {
            let edits = strsim::osa_distance(&folded, &candidate.to_lowercase());
            let is_swap = length == 2 && written.chars().rev().eq(candidate.chars());
            (edits <= length.max(candidate.chars().count()) / 3 || is_swap).then_some((edits, candidate))
        })
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, candidate)| candidate)
}
