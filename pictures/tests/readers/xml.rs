use std::path::Path;

use vgram_pictures::{Format, ReadErrorKind, read_bytes, read_str};

use crate::{error, outline, page};

fn task(name: &str) -> String {
    format!(r#"<definitions><process><task id="t" name="{name}"/></process></definitions>"#)
}

#[test]
fn a_declared_encoding_holds_unless_the_bytes_show_that_it_is_stale() {
    let cases = [
        ("ISO-8859-1", encoding_rs::WINDOWS_1252, "Prüfung"),
        ("windows-1251", encoding_rs::WINDOWS_1251, "Счёт"),
        ("Shift_JIS", encoding_rs::SHIFT_JIS, "注文"),
        ("UTF-8", encoding_rs::WINDOWS_1252, "Prüfung"),
        ("ISO-8859-1", encoding_rs::UTF_8, "Prüfung"),
        ("UTF-16", encoding_rs::UTF_8, "Prüfung"),
    ];
    for (declared, actual, name) in cases {
        let text = format!("<?xml version='1.0' encoding='{declared}'?>{}", task(name));
        let bytes = actual.encode(&text).0;
        assert_eq!(Format::from_file(Path::new("a.XML"), &bytes), Some(Format::Bpmn));
        assert_eq!(outline(&read_bytes(&bytes, Format::Bpmn).unwrap()[0].picture), [format!("t:task:{name}")]);
    }
}

#[test]
fn the_root_element_tells_the_format() {
    let cases =
        [("<!-- <mxfile> --><i:ink>", Format::Inkml), ("\n<?xml?><mxfile", Format::Drawio), ("< a >", Format::Text)];
    for (text, format) in cases {
        assert_eq!(Format::from_content(text.as_bytes()), format);
    }
    assert!(error("<ink/>", Format::Bpmn).ends_with("is <ink>, not <definitions>; it looks like inkml"));
}

#[test]
fn errors_have_their_offset_after_leading_blanks() {
    let text = "\n  <?xml version='1.0'?>\n<ink>é</oops>";
    assert_eq!(read_str(text, Format::Inkml).unwrap_err().position.unwrap().offset, text.find("</oops").unwrap());
    assert_eq!(
        error("<ink>\n<trace>", Format::Inkml),
        "line 2, column 8: the XML ends too early: the file may be cut short"
    );
    assert_eq!(error(" \n", Format::Inkml), "the file is empty");
}

#[test]
fn entities_are_internal_and_bounded() {
    let with = |entities: &str, name: &str| format!("<!DOCTYPE d [{entities}]>{}", task(name));
    assert_eq!(outline(&page(&with("<!ENTITY a 'Pay'>", "&a;"), Format::Bpmn).picture), ["t:task:Pay"]);
    assert!(
        error(&with("<!ENTITY a SYSTEM 'other.txt'>", "&a;"), Format::Bpmn).contains("external ones are never read")
    );
    let kind = |text: String| read_str(&text, Format::Bpmn).unwrap_err().kind;
    assert_eq!(kind(with("<!ENTITY a '&a;'>", "&a;")), ReadErrorKind::NestingLimit);
    let wide = format!("<!ENTITY a '{}'>", "x".repeat(50_000));
    assert_eq!(kind(with(&wide, &"&a;".repeat(50_000))), ReadErrorKind::ExpansionLimit);
}

#[test]
fn deep_nesting_needs_no_stack() {
    let nest = |tag: &str, core: &str| format!("<{tag}>").repeat(50_000) + core + &format!("</{tag}>").repeat(50_000);
    let process = format!("<definitions><process>{}</process></definitions>", nest("subProcess", ""));
    assert_eq!(read_str(&process, Format::Bpmn).unwrap().len(), 50_000);
    let ink = format!("<ink>{}</ink>", nest("traceGroup", "<annotation>x</annotation><trace>1 1</trace>"));
    assert_eq!(outline(&page(&ink, Format::Inkml).picture), ["1:x:x@1,1,0,0"]);
}

#[test]
fn attributes_and_namespaces_are_bounded() {
    let attributes: String = (0..1001).map(|index| format!(" a{index}='>'")).collect();
    let namespaces: String = (0..1001).map(|index| format!("<g xmlns:n{index}='u'>")).collect();
    for (text, what) in [(format!("<ink{attributes}/>"), "more attributes"), (namespaces, "more namespaces")] {
        let error = read_str(&text, Format::Inkml).unwrap_err();
        assert!(error.is_limit() && error.cause.contains(what), "{error}");
    }
}
