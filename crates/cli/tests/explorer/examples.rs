//! Every example, in every view.

use std::fs;
use std::path::Path;

use crate::browser::Browser;
use crate::expectations::Expectations;

/// What is wrong with the picture of a graph: blocks that overlap, or an edge that runs through a block.
const GRAPH_FAULTS: &str = "(() => {
    const boxes = $('.block')
        .map((it) => ({ x: it.offsetLeft, y: it.offsetTop, w: it.offsetWidth, h: it.offsetHeight }));
    const meet = (a, b) => a.x + 1 < b.x + b.w && b.x + 1 < a.x + a.w && a.y + 1 < b.y + b.h && b.y + 1 < a.y + a.h;
    const strokes = $('.shaft').flatMap((shaft) => {
        const points = shaft.getAttribute('d').match(/[-\\d.]+,[-\\d.]+/g).map((it) => it.split(',').map(Number));
        return points.slice(1).map(([x, y], index) => {
            const [fromX, fromY] = points[index];
            return { x: Math.min(x, fromX), y: Math.min(y, fromY), w: Math.abs(x - fromX), h: Math.abs(y - fromY) };
        });
    });
    const jumps = $('.block .row:last-child').flatMap((exit) => exit.textContent.match(/(goto|else|:) b\\d+/g) ?? []);
    return [
        boxes.length === 0 && 'no blocks',
        !$('.graph .notice').length && jumps.length !== $('.shaft').length && 'not one arrow for each jump',
        boxes.some((a) => boxes.some((b) => a !== b && meet(a, b))) && 'blocks overlap',
        strokes.some((a) => boxes.some((b) => meet(a, b))) && 'an edge runs through a block',
    ].filter(Boolean).join();
})()";

#[test]
fn every_example_shows_every_stage_and_runs() {
    let Some(mut browser) = Browser::start() else { return };
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let languages = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples"));
    let examples: Vec<_> = languages.flat_map(|folder| entries(&folder)).filter_map(Expectations::read).collect();
    assert!(examples.len() >= 5);

    for example in examples {
        let name = example.path.display();
        assert_eq!(browser.explore_file(&example.path, &example.source_options), 0, "{name}");
        let source = fs::read_to_string(&example.path).unwrap();
        assert_eq!(browser.texts(".line"), source.lines().collect::<Vec<_>>(), "{name}");

        for view in ["Tokens", "Tree", "Core", "Passes", "Graph", "SSA", "CLIF", "Assembly", "C"] {
            browser.show(view);
            assert!(!browser.texts(".row[data-line]").is_empty(), "{name}: nothing in {view} points at the source");
        }
        check_graphs(&mut browser, &name.to_string());

        browser.show("Passes");
        let blank = "$('.steps button').filter((step) => {
            step.click();
            return !$('.intro p')[0].textContent || !$('.change, .remarks').length;
        }).map((step) => step.textContent).join()";
        assert_eq!(browser.evaluate(blank), "", "{name}");

        let ending = browser.run(&example.args.join(" "), &example.input);
        assert!(ending.starts_with("Ended with status 0"), "{name}: {ending}");
        assert_eq!(browser.text("#output"), example.output, "{name}");
    }
}

/// Each function, as it is lowered and as it is finished.
pub fn check_graphs(browser: &mut Browser, name: &str) {
    browser.show("Graph");
    let faults = browser.evaluate(&format!(
        "(() => {{
            const [[steps], [functions]] = [$('#graph-step'), $('#graph-function')];
            const choose = (list, index) => (list.selectedIndex = index, list.dispatchEvent(new Event('change')));
            return [0, steps.length - 1].flatMap((step) => {{
                choose(steps, step);
                return [...functions].map(({{ index, text }}) => (choose(functions, index), [text, {GRAPH_FAULTS}]));
            }}).filter(([, faults]) => faults).join('; ');
        }})()"
    ));
    assert_eq!(faults, "", "{name}");
}
