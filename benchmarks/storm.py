"""`python storm.py MODEL` prints Storm's exact probability of reaching the label "delivered".

With rates after MODEL, Storm finds a formula in the open constant, and prints its value at each.
"""

import sys

import stormpy

file, *rates = sys.argv[1:]
program = stormpy.parse_prism_program(file)
properties = stormpy.parse_properties('P=? [F "delivered"]', program)
numbers = stormpy.RationalFunction if rates else stormpy.Rational
model = stormpy.build_model[numbers](program, properties)
result = stormpy.model_checking(model, properties[0], only_initial_states=True)
answer = result[model.initial_states[0]]
for rate in map(stormpy.RationalFunctionCoefficient, rates):
    print(answer.evaluate(dict.fromkeys(answer.gather_variables(), rate)))
if not rates:
    print(answer.value)
