//! The base protocol: a header with a length, a blank line, and a body. A bad frame costs only itself.

use std::io::{self, BufRead, Read, Write};

use crate::limits;

const MAX_BODY: usize = 256 << 20;
const MAX_HEADER_LINE: usize = 1024;
/// A message is held this many times over on its way from bytes to a document.
const COPIES_OF_A_BODY: usize = 4;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadFrame {
    #[error("the message has no Content-Length header")]
    NoLength,
    #[error("the message's Content-Length is not a number")]
    BadLength,
    #[error("the message is longer than the limit of {} MiB", MAX_BODY >> 20)]
    TooLong,
    #[error("the message is too long for the limit on the process's memory; {}", limits::HOW_TO_GET_MEMORY)]
    NoRoom,
}

/// The next body, or `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Vec<u8>, BadFrame>> {
    let mut length = None;
    loop {
        let line = header_line(input)?;
        if line.trim().is_empty() {
            match length {
                None => continue,
                Some(Err(fault)) => return Some(Err(fault)),
                Some(Ok(length)) => return body(input, length).map(Ok),
            }
        }
        // The header need not start the line: the body of a frame of unknown length runs into the next header.
        match line.rsplit_once("content-length:") {
            Some((_, value)) => length = Some(parse_length(value)),
            None => length = length.or(Some(Err(BadFrame::NoLength))),
        }
    }
}

pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

/// The end of the next line, in lower case.
fn header_line(input: &mut impl BufRead) -> Option<String> {
    let mut line = Vec::new();
    while line.last() != Some(&b'\n') {
        line.drain(..line.len().saturating_sub(MAX_HEADER_LINE));
        if input.take(MAX_HEADER_LINE as u64).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
    }
    Some(String::from_utf8_lossy(&line).to_ascii_lowercase())
}

fn parse_length(value: &str) -> Result<usize, BadFrame> {
    match value.trim().parse() {
        Ok(length) if length > MAX_BODY => Err(BadFrame::TooLong),
        Ok(length) if length > limits::available() / COPIES_OF_A_BODY => Err(BadFrame::NoRoom),
        Ok(length) => Ok(length),
        Err(_) => Err(BadFrame::BadLength),
    }
}

fn body(input: &mut impl BufRead, length: usize) -> Option<Vec<u8>> {
    let mut body = Vec::new();
    input.take(length as u64).read_to_end(&mut body).ok()?;
    (body.len() == length).then_some(body)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(input: &str) -> Vec<Result<String, BadFrame>> {
        let mut input = input.as_bytes();
        std::iter::from_fn(|| read(&mut input))
            .map(|frame| frame.map(|body| String::from_utf8(body).unwrap()))
            .collect()
    }

    #[test]
    fn headers_come_in_any_case_order_and_line_ending() {
        let input = "content-length:1\n\naContent-Type: x\r\nCONTENT-LENGTH: 1\r\n\r\nb\r\n\
                     Content-Length: 2\r\nContent-Type: x\r\n\r\né";
        assert_eq!(frames(input), [Ok("a".into()), Ok("b".into()), Ok("é".into())]);
    }

    #[test]
    fn the_frame_after_one_of_unknown_length_is_found() {
        let body = "x".repeat(3 * MAX_HEADER_LINE - 5);
        for (header, fault) in [
            ("Content-Type: x", BadFrame::NoLength),
            ("Content-Length: -1", BadFrame::BadLength),
            ("Content-Length: 999999999", BadFrame::TooLong),
        ] {
            let input = format!("{header}\r\n\r\n{body}Content-Length: 2\r\n\r\nok");
            assert_eq!(frames(&input), [Err(fault), Ok("ok".into())]);
        }
    }

    #[test]
    fn a_cut_frame_ends_the_input() {
        assert_eq!(frames("Content-Length: 9\r\n\r\nshort"), []);
    }
}
