  PROGRAM
  MAP
Bump  PROCEDURE(*LONG Value)
Tell  PROCEDURE(LONG Value)
Tell  PROCEDURE(*GROUP Value, LONG Depth)
  END
Name  STRING(5)
  CODE
  Bump(Name)
  Bump(1 + 1)
  Bump()
  Name = Tell(1)
  Tell(1, 2, 3)
  Name = SUB(Name)
  SORT(Name)

Bump PROCEDURE(*LONG Value)
  CODE
  RETURN Value

Hide PROCEDURE()
  CODE
