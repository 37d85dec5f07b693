//! A game whose miner is steered by a script. The script keeps its state from frame to frame and calls back into the
//! game. The game goes on whatever the script does, and takes a new version of it while it runs.
//!
//! Run it with `cargo run -p quintet --example embed`.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use quintet::{Compiler, Error, Export, Instance};

const SCRIPT: &str = r#"var direction = 1;
var purse;
function init(saved) { purse = saved; }
function update(frame) {
  var found = dig();
  if (found > 0) say("found " + found + " in frame " + frame);
  purse = purse + found;
  walk(direction);
  return purse;
}"#;

/// What a player types in place of the script's `walk(direction);`, and before which frame.
const EDITS: [(i64, &str); 3] = [
    (4, "wlak(-direction);"),
    (5, "while (!is_open(direction)) { }"),
    (6, "if (!is_open(direction)) direction = -direction; walk(direction);"),
];

/// What the script may see and change.
struct World {
    gold: Vec<i64>,
    miner: usize,
    speech: Vec<String>,
}

impl World {
    fn neighbour(&self, direction: i64) -> Option<usize> {
        self.miner.checked_add_signed(direction.signum() as isize).filter(|&cell| cell < self.gold.len())
    }

    fn walk(&mut self, direction: i64) -> Result<(), &'static str> {
        self.miner = self.neighbour(direction).ok_or("the miner walked into a wall")?;
        Ok(())
    }

    fn dig(&mut self) -> i64 {
        std::mem::take(&mut self.gold[self.miner])
    }

    fn draw(&self) -> String {
        let cell = |(index, &gold)| match gold {
            _ if index == self.miner => '@',
            0 => '.',
            _ => '$',
        };
        self.gold.iter().enumerate().map(cell).collect()
    }
}

/// A compiler whose scripts can reach the world and nothing else, in bounded time and memory.
fn compiler_for(world: &Arc<Mutex<World>>) -> Result<Compiler<'static>, Error> {
    let [for_is_open, for_walk, for_dig, for_say] = [(); 4].map(|()| world.clone());
    Ok(Compiler::for_language("fnc")?
        .fuel(10_000)
        .max_heap(1 << 20)
        .max_stack(1 << 20)
        .host_function("is_open", move |direction: i64| for_is_open.lock().unwrap().neighbour(direction).is_some())
        .host_function("walk", move |direction: i64| for_walk.lock().unwrap().walk(direction))
        .host_function("dig", move || for_dig.lock().unwrap().dig())
        .host_function("say", move |text: String| for_say.lock().unwrap().speech.push(text)))
}

/// One version of the script, with its state.
struct Script {
    instance: Instance,
    init: Export<i64, i64>,
    update: Export<i64, i64>,
    is_started: bool,
}

impl Script {
    fn load(compiler: &Compiler, text: &str) -> Result<Script, Error> {
        let program = compiler.compile("miner.fnc", text)?;
        let (init, update) = (program.export("init")?, program.export("update")?);
        Ok(Script { instance: program.instance()?, init, update, is_started: false })
    }

    /// Plays a frame, and gives the new purse. A call that fails drops the script's state, so the frame after that starts
    /// it again from the purse that the game has saved.
    fn play(&mut self, frame: i64, saved: i64) -> Result<i64, Error> {
        if !self.is_started {
            self.instance.run(&[], io::empty(), io::sink())?;
            self.instance.call(&self.init, saved)?;
        }
        let purse = self.instance.call(&self.update, frame);
        self.is_started = purse.is_ok();
        purse
    }
}

type Outcome = Result<(), Box<dyn std::error::Error>>;

fn main() -> Outcome {
    play(&mut io::stdout())
}

fn play(screen: &mut impl Write) -> Outcome {
    let world = Arc::new(Mutex::new(World { gold: vec![9, 0, 2, 0], miner: 1, speech: Vec::new() }));
    let compiler = compiler_for(&world)?;
    let mut script = Script::load(&compiler, SCRIPT)?;
    let mut purse = 0;
    for frame in 1..=9 {
        if let Some((_, edit)) = EDITS.iter().find(|(when, _)| *when == frame) {
            // A version with mistakes leaves the old one playing.
            match Script::load(&compiler, &SCRIPT.replace("walk(direction);", edit)) {
                Ok(new) => script = new,
                Err(error) => writeln!(screen, "{error}")?,
            }
        }

        // The world is not locked while the script plays, since the host functions lock it.
        match script.play(frame, purse) {
            Ok(new) => purse = new,
            Err(error) => writeln!(screen, "{error}")?,
        }

        let mut world = world.lock().unwrap();
        write!(screen, "{frame} |{}| purse {purse}", world.draw())?;
        world.speech.drain(..).try_for_each(|text| write!(screen, ": {text}"))?;
        writeln!(screen)?;
    }
    Ok(())
}

#[test]
fn the_game_outlives_each_fault_of_its_script() {
    let mut screen = Vec::new();
    play(&mut screen).unwrap();
    let expected = "\
1 |$.@.| purse 0
2 |$..@| purse 2: found 2 in frame 2
miner.fnc:8:3: error: the miner walked into a wall
3 |$..@| purse 2
error[E0020]: unknown function `wlak`
 --> miner.fnc:8:3
  |
8 |   wlak(-direction);
  |   ^^^^
  |
  = help: did you mean `walk`?
miner.fnc:8:3: error: the miner walked into a wall
4 |$..@| purse 2
miner.fnc:8:3: error: out of fuel
5 |$..@| purse 2
6 |$.@.| purse 2
7 |$@..| purse 2
8 |@...| purse 2
9 |.@..| purse 11: found 9 in frame 9
";
    assert_eq!(String::from_utf8(screen).unwrap(), expected);
}
