  PROGRAM
  MAP
Bump  PROCEDURE(*LONG Value)
Show  PROCEDURE(LONG Value)
Show  PROCEDURE(*GROUP Value, LONG Depth)
  END
Name  STRING(5)
  CODE
  Bump(Name)
  Bump(1 + 1)
  Bump()
  Name = Show(1)
  Show(1, 2, 3)
  Name = SUB(Name)
  SORT(Name)

Bump PROCEDURE(*LONG Value)
  CODE
  RETURN Value

Hide PROCEDURE()
  CODE
