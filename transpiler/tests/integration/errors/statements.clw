  PROGRAM
  MAP
  END
Count LONG
Name  STRING(5)
Link  &LONG
Slots LONG,DIM(2)
  CODE
  BREAK
  EXIT
  LOOP
    CYCLE Outer
  END
  Count &= Link
  Link &= Name
  Slots = 1
  Count[1] = 2
  DISPOSE(Count)
