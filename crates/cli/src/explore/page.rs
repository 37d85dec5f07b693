//! Puts the files of `web/` and a compilation's data into one page.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Map, Value, json};

/// Each of these files of `web/`, by its name without the ending.
macro_rules! embed {
    ($ending:literal: $($name:literal)*) => {
        &[$(($name, include_str!(concat!("web/", $name, $ending)))),*]
    };
}

const STYLES: &[(&str, &str)] = embed!(".css": "theme" "page" "code" "views");
const MODULES: &[(&str, &str)] = embed!(".js":
    "main" "data" "dom" "text" "highlight" "rows" "pointing" "source" "stages" "tree" "steps" "passes" "diff"
    "graph" "layers" "layout" "run"
);

pub fn assemble(data: &Value) -> String {
    let style: String = STYLES.iter().map(|&(_, text)| text).collect();
    // The scripts stay modules: an import map gives each an address that holds its text.
    let address = |text| json!(format!("data:text/javascript;charset=utf-8;base64,{}", BASE64_STANDARD.encode(text)));
    let imports: Map<_, _> = MODULES.iter().map(|&(name, text)| (format!("#{name}"), address(text))).collect();
    // In JSON a `<` can only stand in a string, where this means the same. Without it nothing can end the element.
    let data = data.to_string().replace('<', "\\u003c");

    // The data goes in last, so that nothing in it is taken for a slot.
    include_str!("web/page.html")
        .replacen("/* STYLE */", &style, 1)
        .replacen("\"IMPORTS\"", &json!({ "imports": imports }).to_string(), 1)
        .replacen("/* WORKER */", include_str!("web/worker.js"), 1)
        .replacen("\"DATA\"", &data, 1)
}
