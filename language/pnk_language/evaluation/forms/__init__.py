"""How each kind of expression is compiled. A new construct needs one line in this table."""

from typing import Final

from pnk_language.evaluation.compiler import Form
from pnk_language.evaluation.forms import branching, calls, choices, data, fields, programs
from pnk_language.evaluation.forms.relations import relation
from pnk_language.syntax import tree

FORMS: Final[dict[type, Form]] = {
    tree.Name: calls.name,
    tree.Call: calls.call,
    tree.Closure: calls.closure,
    tree.Group: data.group,
    **dict.fromkeys((tree.Number, tree.String, tree.Boolean, tree.Prefix), data.literal),
    tree.ComputedPrefix: data.computed_prefix,
    tree.Range: data.range_,
    tree.List: data.list_,
    tree.Index: data.index,
    tree.Sum: data.arithmetic,
    tree.Product: data.arithmetic,
    tree.Power: data.power,
    tree.Negative: data.negative,
    tree.EqualityTest: fields.test,
    tree.Assignment: fields.assign,
    tree.Var: fields.var,
    tree.Relation: relation,
    tree.LogicalNot: branching.not_,
    tree.And: branching.and_or,
    tree.Or: branching.and_or,
    tree.If: branching.if_,
    tree.CaseBlock: branching.case,
    tree.SeqChain: programs.chain,
    tree.UnionChain: programs.chain,
    tree.Block: programs.block,
    tree.Iteration: programs.star,
    tree.While: programs.while_,
    tree.DoWhile: programs.do_while,
    tree.ChoiceChain: choices.choice,
    tree.ChoiceBlock: choices.choice_block,
}
