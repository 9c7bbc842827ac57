  PROGRAM
  MAP
Faulty PROCEDURE(LONG Count),LONG
  END
  CODE
  MESSAGE('before')
  MESSAGE(Faulty(1))

! Has a mistake
Faulty PROCEDURE(LONG Count)
Total LONG
  CODE
  IF Count
    Total = Missing(Count)   ! nothing declares it
  END
  RETURN Total
