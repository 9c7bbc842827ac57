//! The widths and the headings in the FORMAT of a list.

#[derive(Debug, PartialEq)]
pub struct Column {
    pub width: f64,
    pub heading: String,
}

pub fn columns(format: &str) -> Vec<Column> {
    let mut columns: Vec<Column> = Vec::new();
    let mut characters = format.chars().peekable();
    // What follows the bracket that closes a group belongs to the group.
    let mut is_in_column = false;
    while let Some(first) = characters.next() {
        let mut until =
            |end: char| String::from_iter(characters.by_ref().take_while(|&each| each != end));
        match first {
            '~' => {
                let heading = until('~');
                if let Some(column) = columns.last_mut().filter(|_| is_in_column) {
                    column.heading = heading;
                }
            }
            '@' | '#' | '\'' => drop(until(first)),
            '(' => drop(until(')')),
            ']' => is_in_column = false,
            '0'..='9' => {
                let rest = std::iter::from_fn(|| characters.next_if(char::is_ascii_digit));
                let digits = String::from_iter([first].into_iter().chain(rest));
                let width = digits.parse::<u16>().unwrap_or_default().into();
                columns.push(Column {
                    width,
                    heading: String::new(),
                });
                is_in_column = true;
            }
            _ => {}
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_in_pictures_and_the_headings_of_groups_make_no_columns() {
        let found = columns("[32R(4)|M~No. 1~C(0)@n_6@#3#50L]~Both~104L(2)~Name~@s30@");
        let found = Vec::from_iter(
            found
                .iter()
                .map(|column| (column.width, column.heading.as_str())),
        );
        assert_eq!(found, [(32.0, "No. 1"), (50.0, ""), (104.0, "Name")]);
    }
}
