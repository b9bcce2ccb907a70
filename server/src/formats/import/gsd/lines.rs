//! Splits a GSD file into statements, forgiving what real files get wrong.

/// The line without its comment, whether a backslash continues it, and whether a string is still open.
fn strip(line: &str, mut in_string: bool) -> (&str, bool, bool) {
    let (mut end, last_quote) = (line.len(), line.rfind('"'));
    for (at, character) in line.char_indices() {
        match character {
            '"' => in_string = !in_string,
            // Inside a string a semicolon is text, unless it follows the backslash that ends the line.
            ';' if !in_string || line[..at].trim_end().ends_with('\\') && last_quote < Some(at) => {
                end = at;
                break;
            }
            _ => {}
        }
    }
    let code = line[..end].trim_end();
    match code.strip_suffix('\\') {
        Some(code) => (code, true, in_string),
        None => (code, false, false),
    }
}

/// Whether a line is plainly a statement of its own, so that a backslash before it must be a stray one.
fn starts_statement(line: &str) -> bool {
    let line = line.trim_start();
    let key_length = line
        .find(|c: char| !c.is_ascii_alphanumeric() && !"_.()".contains(c))
        .unwrap_or(line.len());
    let (key, rest) = line.split_at(key_length);
    key.eq_ignore_ascii_case("endmodule") || !key.is_empty() && rest.trim_start().starts_with('=')
}

/// Each statement with the number of its first line.
pub fn statements(text: &str) -> Vec<(usize, String)> {
    let mut statements: Vec<(usize, String)> = Vec::new();
    let (mut is_continued, mut in_string) = (false, false);
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    let lines = (1..)
        .zip(text.split(line_end))
        .flat_map(|(number, line)| line.split('\r').map(move |part| (number, part)));
    for (number, line) in lines.filter(|(_, line)| !line.trim().is_empty()) {
        let was_in_string = in_string;
        let (code, continues, still_in_string) = strip(line, in_string);
        if code.trim().is_empty() && !continues {
            continue;
        }
        match statements
            .last_mut()
            .filter(|_| is_continued && (was_in_string || !starts_statement(code)))
        {
            Some((_, statement)) => statement.extend([if was_in_string { "" } else { " " }, code]),
            None => statements.push((number, code.trim_start().to_owned())),
        }
        (is_continued, in_string) = (continues, still_in_string);
    }
    statements
}

/// Hex with `0x`, or decimal: leading zeros are not octal.
pub fn number(text: &str) -> Option<u32> {
    let text = text.trim().trim_matches('"');
    let (digits, radix) = text
        .strip_prefix("0x")
        .or(text.strip_prefix("0X"))
        .map_or((text, 10), |hex| (hex, 16));
    let end = digits
        .find(|c: char| !c.is_digit(radix))
        .unwrap_or(digits.len());
    // What follows may be junk, but not more of a number that was misread.
    (!digits[end..].starts_with(|c: char| c.is_ascii_alphanumeric()))
        .then(|| u32::from_str_radix(&digits[..end], radix).ok())?
}

/// The text between the outermost quotes, and what follows it. Missing quotes are forgiven.
pub fn quoted(value: &str) -> (&str, &str) {
    let inside = value.split_once('"').map_or(value, |(_, inside)| inside);
    let (text, rest) = inside.rsplit_once('"').unwrap_or((inside, ""));
    (text.trim(), rest)
}
