  INCLUDE('cwsynch.int'),ONCE
ERROR_ALREADY_EXISTS EQUATE(183)
  MAP
    MODULE('')
GetMutex            PROCEDURE(STRING Name, <*LONG Error>),*IMutex
GetSemaphore        PROCEDURE(STRING Name, <*LONG Error>),*ISemaphore
NewCriticalSection  PROCEDURE(),*ICriticalSection
NewMutex            PROCEDURE(),*IMutex
NewMutex            PROCEDURE(STRING Name, BYTE Own = 0, <*LONG Error>),*IMutex
NewNamedSemaphore   PROCEDURE(STRING Name, LONG Initial = 0, LONG Most = 1, <*LONG Error>),*ISemaphore
NewReaderWriterLock PROCEDURE(BYTE WritersFirst = 1),*IReaderWriterLock
NewSemaphore        PROCEDURE(LONG Initial = 0, LONG Most = 1),*ISemaphore
    END
  END
