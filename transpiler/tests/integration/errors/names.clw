  PROGRAM
  MAP
  END
PointType GROUP,TYPE
Across      LONG
          END
Point   LIKE(PointType)
Counter LONG
Broken  Unheard(5)
Ping    EQUATE(Pong)
Pong    EQUATE(Ping)
  CODE
  Countr = 1
  Point.Acros = 2
  PointType.Across = 3
  Broken = 4
  Counter = Ping
  Counter = SELF.Count
  DO Nothing
  GOTO Nowhere
