//! Explains the errors that come from writing a thousand as `1,000` or `1 000`.
//!
//! Such a number is several tokens, and the error can be of any kind and far away: a stray comma, an argument too many,
//! a tuple where an integer is wanted. Nor do the tokens tell `sqrt(100,200)` from `add(100,200)`. So the source is
//! analysed both ways, with the groups joined and apart, and the reading with fewer errors wins.

use quintet_source::{Diagnostic, Diagnostics, Severity, Source, Span, Token, TokenClass, codes};

/// How many bytes all the trials of one source may read. It bounds the delay of a message in a large file.
const BUDGET: usize = 4 << 20;

/// Reports what is wrong with a source, in the way that found the errors to be explained.
pub type Trial<'a> = &'a dyn Fn(&Source, &mut Diagnostics);

/// Groups of digits that may be one number.
struct Number {
    span: Span,
    digits: String,
    /// Whether a group starts with 0, as hardly any number of its own does.
    has_padded_group: bool,
}

/// Reports each number that is written in groups, in place of the errors that it causes.
pub fn explain(source: &Source, tokens: impl FnOnce() -> Vec<Token>, trial: Trial, diagnostics: &mut Diagnostics) {
    // Two of the trials are not for any one number.
    let affordable = (BUDGET / source.text().len().max(1)).saturating_sub(2).min(Diagnostics::LIMIT);
    if affordable == 0 {
        return;
    }
    let mut numbers = candidates(&tokens(), source);
    if numbers.is_empty() {
        return;
    }
    let distance = |span: Span| diagnostics.iter().map(|error| error.primary.span.start.abs_diff(span.start)).min();
    numbers.sort_by_cached_key(|number| distance(number.span));
    numbers.truncate(affordable);

    // Start with all joined, since one call may have several, and part each that does as well apart.
    let mut joined = errors_with(&numbers, trial, source);
    for index in (0..numbers.len()).rev() {
        let number = numbers.remove(index);
        let apart = errors_with(&numbers, trial, source);
        if reads_better(&number, &joined, &apart) {
            numbers.insert(index, number);
        } else {
            joined = apart;
        }
    }
    if !numbers.is_empty() {
        diagnostics.retain(|error| joined.contains(&error.primary.span));
        numbers.iter().for_each(|number| diagnostics.report(error(number, source)));
    }
}

fn candidates(tokens: &[Token], source: &Source) -> Vec<Number> {
    let integers: Vec<Span> =
        tokens.iter().filter(|token| token.class == TokenClass::Integer).map(|token| token.span).collect();
    let gap = |one: Span, next: Span| source.slice(one.after().to(next.before()));
    let has_one_space = |gap: &str| matches!(gap, " " | "\u{a0}" | "\u{2009}" | "\u{202f}");
    let with_commas = integers.chunk_by(|&one, &next| gap(one, next) == ",");
    let with_spaces = integers.chunk_by(|&one, &next| has_one_space(gap(one, next)));
    let mut numbers: Vec<Number> = with_commas.filter_map(|groups| number(groups, source)).collect();
    let is_free = |span: Span| {
        !source.text()[..span.start as usize].ends_with(',') && !source.text()[span.end as usize..].starts_with(',')
    };
    // Spaces between numbers are too common to suspect without a padded group.
    let spaced = with_spaces.filter_map(|groups| number(groups, source));
    numbers.extend(spaced.filter(|number| number.has_padded_group && is_free(number.span)));
    numbers
}

/// The number that these groups make, if they have the lengths of `1,000,000` or of India's `10,00,000`.
fn number(groups: &[Span], source: &Source) -> Option<Number> {
    let &[first, ref middle @ .., last] = groups else { return None };
    let length = |group: Span| source.slice(group).len();
    let is_padded = |group: Span| source.slice(group).starts_with('0');
    let has_padded_group = groups[1..].iter().copied().any(is_padded);
    let middle_has = |digits: usize| middle.iter().all(|&group| length(group) == digits);
    let is_regular = middle_has(3) || middle_has(2) && has_padded_group;
    if !is_regular || length(first) > 3 || is_padded(first) || length(last) != 3 {
        return None;
    }
    let digits: String = groups.iter().map(|&group| source.slice(group)).collect();
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| Number { span: first.to(last), digits, has_padded_group })
}

/// Where the errors are once these numbers are joined. Zeros in front keep each as long as it was, so nothing moves.
fn errors_with(numbers: &[Number], trial: Trial, source: &Source) -> Vec<Span> {
    let mut text = source.text().to_owned();
    for Number { span, digits, .. } in numbers {
        text.replace_range(span.range(), &("0".repeat(span.range().len() - digits.len()) + digits));
    }
    let mut diagnostics = Diagnostics::new();
    trial(&Source::new(source.name(), text), &mut diagnostics);
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    errors.map(|error| error.primary.span).collect()
}

/// Of two readings with as many errors, the one that gets further before them is the better.
fn reads_better(number: &Number, joined: &[Span], apart: &[Span]) -> bool {
    if joined.len() != apart.len() {
        return joined.len() < apart.len();
    }
    let starts = |errors: &[Span]| errors.iter().map(|span| span.start).collect::<Vec<_>>();
    if number.has_padded_group { joined != apart } else { starts(joined) > starts(apart) }
}

fn error(Number { span, digits, has_padded_group }: &Number, source: &Source) -> Diagnostic {
    let message = format!("`{}` is not one integer", source.slice(*span));
    let condition = if *has_padded_group { "" } else { "if it is meant as one, " };
    let help = format!("{condition}write it in digits alone: `{digits}`");
    Diagnostic::new(codes::MALFORMED_NUMBER, *span, message).fix(help, *span, digits)
}
