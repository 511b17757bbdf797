//! The values of number and string literals.

/// Reads a decimal, `0x` or `0b` number. The error is a message.
pub(crate) fn number(text: &str) -> Result<i64, String> {
    let (radix, digits) = match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (16, digits.replace('_', "")),
        Some(("0b", digits)) => (2, digits.replace('_', "")),
        _ => (10, text.to_owned()),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err(format!("`{text}` is not a number, and a name cannot start with a digit"));
    }
    let value = i64::from_str_radix(&digits, radix).map_err(|_| "this number does not fit in 64 bits".to_owned())?;
    // Alloy* reads eight hexadecimal digits as the bits of a signed number.
    Ok(match u32::try_from(value) {
        Ok(bits) if radix == 16 => i64::from(bits as i32),
        _ => value,
    })
}

/// Reads the text between a string's quotes. The error is a message.
pub(crate) fn string(text: &str) -> Result<String, String> {
    if text.is_empty() {
        return Err("a string cannot be empty".to_owned());
    }
    let mut value = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        value.push(match character {
            '\\' => match characters.next() {
                Some('n') => '\n',
                Some(escaped @ ('\\' | '"' | '\'')) => escaped,
                _ => return Err(r#"a backslash in a string must be followed by `n`, `"` or `\`"#.to_owned()),
            },
            _ => character,
        });
    }
    Ok(value)
}
