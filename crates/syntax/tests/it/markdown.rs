//! Models in Markdown.

use tombac_syntax::{Code, FileId, SourceFile, codes, parse};

/// The paragraphs that are read, and the line of each warning.
#[track_caller]
fn read(name: &str, text: &str) -> (Vec<String>, Vec<(u32, Code)>) {
    let file = SourceFile::new(FileId(0), name, text);
    let module = parse(&file).into_result().unwrap();
    let paragraphs = module.paragraphs.iter().map(|paragraph| file.slice(paragraph.span).to_owned());
    let warnings = module.warnings.iter().map(|warning| (file.position(warning.span.start).line, warning.code));
    (paragraphs.collect(), warnings.collect())
}

#[test]
fn plain_blocks_are_read_with_no_warning() {
    let text = "---\ntitle: Café\n---\nsig Prose {}\n```alloy\nsig A {}\n```\n```java\nsig J {}\n```\n```alloy\nrun {}";
    for (name, text) in [("a.md", text), ("a.als", text), ("A.MD", &text[4..]), ("a.md", &text.replace('\n', "\r\n"))] {
        assert_eq!(read(name, text), (vec!["sig A {}".into(), "run {}".into()], vec![]), "{name}");
    }
}

#[test]
fn every_fence_of_commonmark_is_read_and_warned_of() {
    let blocks = [
        (1, "~~~alloy\nsig A {}\n~~~"),
        (1, "~~~ alloy\n/*\n```\n*/ sig A {}\n~~~~"),
        (1, "````alloy\n/*\n```\n*/ sig A {}\n````"),
        (1, "```alloy \nsig A {}\n```"),
        (1, "```Alloy\nsig A {}\n```"),
        (1, "```alloy name=é\nsig A {}\n```"),
        (1, "```alloy{2}\nsig A {}\n```"),
        (1, "  ```alloy\n sig A {}\n  ```"),
        (1, "> ```alloy\n> sig A {}\n\nprose"),
        (2, "- one\n  - ```alloy\n    sig A {}\n    ```"),
        (3, "10. item\n\n    > ~~~alloy\r\n    > sig A {}\r\n    > ~~~"),
        (2, "- item\n\t```alloy\n\t// é\n\tsig A {}\n\t```"),
        (2, "- item\n  ```alloy\n\tsig A {}\n  ```"),
        (2, "---\n```alloy\nsig A {}\n```\n---"),
    ];
    for (line, text) in blocks {
        let expected = (vec!["sig A {}".to_owned()], vec![(line, codes::BLOCK_SKIPPED_BY_ALLOY)]);
        assert_eq!(read("a.md", text), expected, "{text}");
    }
}

#[test]
fn a_fence_inside_something_else_is_warned_of_and_not_read() {
    let texts = [
        "<!--\n```alloy\nsig A {}\n```\n-->",
        "````markdown\n```alloy\nsig A {}\n```\n````",
        "<details>\n```alloy \nsig A {}\n```\n</details>",
        "<details>\n~~~alloy title=a\nsig A {}\n~~~\n</details>",
        "\n    ```alloy\n    sig A {}\n    ```",
    ];
    for text in texts {
        assert_eq!(read("a.md", text), (vec![], vec![(2, codes::BLOCK_NOT_READ)]), "{text}");
    }
}

#[test]
fn neither_a_tab_after_a_fence_nor_a_fence_in_front_matter_hides_a_block() {
    for before in ["```sh\nls\n```\t\n", "---\nexample: |\n  ```\n---\n"] {
        let text = format!("{before}```alloy\nsig A {{}}\n```\t\nprose");
        assert_eq!(read("a.md", &text), (vec!["sig A {}".into()], vec![]), "{text}");
    }
}

#[test]
fn a_file_with_no_block_is_empty_and_warned_of() {
    for text in ["sig A {}", "```alloys\nsig A {}\n```"] {
        assert_eq!(read("a.md", text), (vec![], vec![(1, codes::NO_ALLOY_BLOCK)]), "{text}");
    }
}

#[test]
fn an_error_in_a_nested_block_has_the_line_and_column_of_the_file() {
    let file = SourceFile::new(FileId(0), "a.md", "é\n\n> 1. ```alloy\n>    sig É {\n>      f: % }\n>    ```");
    let position = file.position(parse(&file).errors[0].span.start);
    assert_eq!((position.line, position.column), (5, 11));
}

#[test]
fn a_leading_rule_of_dashes_alone_does_not_make_markdown() {
    assert_eq!(read("a.als", "---\nsig A {}"), (vec!["sig A {}".into()], vec![]));
}
