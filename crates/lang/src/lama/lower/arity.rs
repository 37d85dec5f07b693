//! Chooses how many arguments the values of each function type take at once.
//!
//! A value *needs* some number of arguments before it runs any code. The arity of a type is the least need among all
//! values of that type that the program makes, so handing a value that many arguments at once is never too late for an
//! effect. Calling a value whose definition has two parameters is then normally one call, and allocates nothing.
//!
//! Deciding a type's arity makes values only of the types that remain after some arguments, and those come earlier in
//! [`Types`]. One sweep from the last type to the first therefore settles all of them.

use quintet_source::Arena;

use crate::lama::ast::{Ast, ExprId, ExprKind};
use crate::lama::check::Checked;
use crate::lama::types::{Type, Types};

/// Every tail of a long function type is a type too, so without a bound their parameters would be quadratic.
const LARGEST_ARITY: usize = 16;

/// What the program does with the values of one type.
#[derive(Clone, Default)]
struct Uses {
    /// The need of each value that it makes.
    needs: Vec<usize>,
    /// How many arguments it gives at each place where it does not know the value.
    applications: Vec<usize>,
}

/// The arity of every canonical function type.
pub fn solve(ast: &Ast, checked: &Checked) -> Arena<Type, usize> {
    let types = &checked.types;
    let mut uses = collect(ast, checked);
    let mut arities = Arena::filled(uses.len(), 1);
    for ty in types.ids().rev() {
        let Uses { mut needs, applications } = std::mem::take(&mut uses[ty]);
        needs.sort_unstable();
        needs.dedup();
        let arity = needs.first().copied().unwrap_or(1).min(LARGEST_ARITY);
        arities[ty] = arity;
        for need in needs.into_iter().filter(|&need| need > arity) {
            uses[types.after(ty, arity)].needs.push(need - arity);
        }
        for count in applications {
            if count < arity {
                uses[types.after(ty, count)].needs.push(arity - count);
            } else if count > arity {
                uses[types.after(ty, arity)].applications.push(count - arity);
            }
        }
    }
    arities
}

fn collect(ast: &Ast, checked: &Checked) -> Arena<Type, Uses> {
    let types: &Types = &checked.types;
    let mut arguments: Arena<ExprId, u32> = Arena::filled(ast.exprs.len(), 0);
    let mut uses: Arena<Type, Uses> = Arena::filled(types.ids().len(), Uses::default());
    // An application comes after its head, so going backwards counts each head's arguments before reaching it.
    for (id, expr) in ast.exprs.iter().rev() {
        if let ExprKind::Apply { head, args } = expr.kind {
            arguments[head] = args.len() as u32;
        }
        let (given, need) = (arguments[id] as usize, checked.parameter_count(ast, id));
        let ty = types.canonical(checked.expr_types[id]);
        if given < need {
            uses[types.after(ty, given)].needs.push(need - given);
        } else if given > need {
            uses[types.after(ty, need)].applications.push(given - need);
        }
    }
    uses
}
