//! Suggestions for misspelt names.

/// Says that `name` is no known `kind` of thing, and what was probably meant.
pub(crate) fn unknown(kind: &str, name: &str, known: &[&str]) -> String {
    let all = known.join(", ");
    let name: String = name.chars().take(80).collect();
    match nearest(&name, known) {
        Some(meant) => format!("unknown {kind} `{name}`; did you mean `{meant}`?"),
        None if known.is_empty() => format!("unknown {kind} `{name}`; none is defined"),
        None => format!("unknown {kind} `{name}`; choose from {all}"),
    }
}

/// The candidate that `name` most resembles, if any does.
pub(crate) fn nearest<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let name = name.to_lowercase();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let is_part = name.len() > 2 && (name.contains(&candidate) || candidate.contains(&name));
        strsim::normalized_damerau_levenshtein(&name, &candidate) + if is_part { 0.25 } else { 0.0 }
    };
    let scored = candidates.iter().rev().map(|&candidate| (likeness(candidate), candidate));
    scored.filter(|(score, _)| *score >= 0.5).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, candidate)| candidate)
}
