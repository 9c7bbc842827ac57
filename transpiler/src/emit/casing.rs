//! Clarion labels in Rust's letter cases, with their word boundaries kept.

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "crate",
    "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl",
    "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref",
    "return", "self", "Self", "static", "struct", "super", "trait", "true", "try", "type",
    "typeof", "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// The words of a label, in lower case and ASCII: `BRW1::SQLText` has `brw1`, `sql` and `text`.
fn words(label: &str) -> Vec<String> {
    let characters: Vec<char> = deunicode::deunicode_with_tofu(label, "_").chars().collect();
    let mut words = vec![String::new()];
    for (index, &character) in characters.iter().enumerate() {
        let before = index.checked_sub(1).map(|before| characters[before]);
        let starts_word = character.is_ascii_uppercase()
            && before.is_some_and(|before| {
                before.is_ascii_lowercase()
                    || characters
                        .get(index + 1)
                        .is_some_and(char::is_ascii_lowercase)
            });
        if starts_word || !character.is_alphanumeric() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| character.is_alphanumeric()) {
            word.push(character.to_ascii_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    match words.first_mut() {
        Some(first) if first.starts_with(|first: char| first.is_ascii_digit()) => {
            first.insert(0, 'n')
        }
        Some(_) => {}
        None => words.push("unnamed".into()),
    }
    words
}

fn avoiding_keywords(name: String) -> String {
    if KEYWORDS.contains(&name.as_str()) {
        name + "_"
    } else {
        name
    }
}

pub fn snake(label: &str) -> String {
    avoiding_keywords(words(label).join("_"))
}

pub fn screaming(label: &str) -> String {
    words(label).join("_").to_ascii_uppercase()
}

pub fn pascal(label: &str) -> String {
    avoiding_keywords(
        words(label)
            .iter()
            .map(|word| word[..1].to_ascii_uppercase() + &word[1..])
            .collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_boundaries_survive() {
        assert_eq!(snake("OrderTotal"), "order_total");
        assert_eq!(snake("BRW1::SQLText"), "brw1_sql_text");
        assert_eq!(snake("Z85_Encode"), "z85_encode");
        assert_eq!(snake("Count#"), "count");
        assert_eq!(screaming("EVENT:Accepted"), "EVENT_ACCEPTED");
        assert_eq!(pascal("ff_:queue"), "FfQueue");
    }

    #[test]
    fn every_label_gives_an_identifier() {
        assert_eq!(snake("Type"), "type_");
        assert_eq!(pascal("SELF"), "Self_");
        assert_eq!(snake("_1"), "n1");
        assert_eq!(snake("_"), "unnamed");
        assert_eq!(snake("RēķinaSumma"), "rekina_summa");
        assert_eq!(snake("Сумма"), "summa");
    }
}
