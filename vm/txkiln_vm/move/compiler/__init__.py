"""The compiled path: translates each function, on its first call, into a Python function.

A function has up to two translations. The fast one inlines short callees, and has no checks of
call depth, stack height or re-entrancy: one test on entry shows that none could fail. Where that test
fails, and beneath any dynamic call, the guarded one runs, which has them all.

Generated code holds no text from a module, only integers and names made from indices.
"""
