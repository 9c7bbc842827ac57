! What CWSYNCHM.INC declares, on the locks of the runtime. clarion2rust supplies this module.
  MEMBER
  INCLUDE('cwsynch.int'),ONCE
  MAP
GetMutex            PROCEDURE(STRING Name, <*LONG Error>),*IMutex
GetSemaphore        PROCEDURE(STRING Name, <*LONG Error>),*ISemaphore
NewCriticalSection  PROCEDURE(),*ICriticalSection
NewMutex            PROCEDURE(),*IMutex
NewMutex            PROCEDURE(STRING Name, BYTE Own, <*LONG Error>),*IMutex
NewNamedSemaphore   PROCEDURE(STRING Name, LONG Initial, LONG Most, <*LONG Error>),*ISemaphore
NewReaderWriterLock PROCEDURE(BYTE WritersFirst),*IReaderWriterLock
NewSemaphore        PROCEDURE(LONG Initial, LONG Most),*ISemaphore
MutexOf             PROCEDURE(LONG Handle),*IMutex
SemaphoreOf         PROCEDURE(LONG Handle),*ISemaphore
Opened              PROCEDURE(STRING Name, LONG IfFound, LONG IfMissing, <*LONG Error>),LONG
  END

AlreadyExists EQUATE(183)
NotFound      EQUATE(2)

SyncHandle    CLASS,TYPE
Handle          LONG
              END
SyncSection   CLASS(SyncHandle),TYPE,IMPLEMENTS(ICriticalSection).
SyncMutex     CLASS(SyncHandle),TYPE,IMPLEMENTS(IMutex).
SyncSemaphore CLASS(SyncHandle),TYPE,IMPLEMENTS(ISemaphore).
SyncSides     CLASS,TYPE,IMPLEMENTS(IReaderWriterLock)
Reading         &SyncSection
Writing         &SyncSection
              END

NewCriticalSection PROCEDURE()
Made &SyncSection
  CODE
  Made &= NEW SyncSection
  Made.Handle = Sync::NewLock()
  RETURN Made.ICriticalSection

NewMutex PROCEDURE()
  CODE
  RETURN MutexOf(Sync::NewLock())

NewMutex PROCEDURE(STRING Name, BYTE Own, <*LONG Error>)
Handle LONG
  CODE
  Handle = Opened(Name, AlreadyExists, 0, Error)
  IF Handle = 0 THEN Handle = Sync::NewNamedMutex(Name, Own).
  RETURN MutexOf(Handle)

GetMutex PROCEDURE(STRING Name, <*LONG Error>)
  CODE
  RETURN MutexOf(Opened(Name, 0, NotFound, Error))

NewSemaphore PROCEDURE(LONG Initial, LONG Most)
  CODE
  RETURN SemaphoreOf(Sync::NewSemaphore('', Initial, Most))

NewNamedSemaphore PROCEDURE(STRING Name, LONG Initial, LONG Most, <*LONG Error>)
Handle LONG
  CODE
  Handle = Opened(Name, AlreadyExists, 0, Error)
  IF Handle = 0 THEN Handle = Sync::NewSemaphore(Name, Initial, Most).
  RETURN SemaphoreOf(Handle)

GetSemaphore PROCEDURE(STRING Name, <*LONG Error>)
  CODE
  RETURN SemaphoreOf(Opened(Name, 0, NotFound, Error))

NewReaderWriterLock PROCEDURE(BYTE WritersFirst)
Made &SyncSides
  CODE
  Made &= NEW SyncSides
  Made.Writing &= NEW SyncSection
  Made.Writing.Handle = Sync::NewLock()
  Made.Reading &= NEW SyncSection
  Made.Reading.Handle = Sync::Reader(Made.Writing.Handle)
  RETURN Made.IReaderWriterLock

! The handle of the object with this name, or 0
Opened PROCEDURE(STRING Name, LONG IfFound, LONG IfMissing, <*LONG Error>)
Handle LONG
  CODE
  Handle = Sync::Open(Name)
  IF NOT OMITTED(Error) THEN Error = CHOOSE(Handle <> 0, IfFound, IfMissing).
  RETURN Handle

MutexOf PROCEDURE(LONG Handle)
Made &SyncMutex
  CODE
  IF Handle = 0 THEN RETURN NULL.
  Made &= NEW SyncMutex
  Made.Handle = Handle
  RETURN Made.IMutex

SemaphoreOf PROCEDURE(LONG Handle)
Made &SyncSemaphore
  CODE
  IF Handle = 0 THEN RETURN NULL.
  Made &= NEW SyncSemaphore
  Made.Handle = Handle
  RETURN Made.ISemaphore

SyncSection.ICriticalSection.Wait PROCEDURE()
  CODE
  Sync::Wait(SELF.Handle)

SyncSection.ICriticalSection.Release PROCEDURE()
  CODE
  Sync::Release(SELF.Handle, 1)

SyncSection.ICriticalSection.Kill PROCEDURE()
  CODE
  Sync::Kill(SELF.Handle)
  DISPOSE(SELF)

SyncMutex.IMutex.Wait PROCEDURE()
  CODE
  Sync::Wait(SELF.Handle)

SyncMutex.IMutex.Release PROCEDURE()
  CODE
  Sync::Release(SELF.Handle, 1)

SyncMutex.IMutex.Kill PROCEDURE()
  CODE
  Sync::Kill(SELF.Handle)
  DISPOSE(SELF)

SyncMutex.IMutex.TryWait PROCEDURE(LONG Milliseconds)
  CODE
  RETURN Sync::TryWait(SELF.Handle, Milliseconds)

SyncMutex.IMutex.Release PROCEDURE(SIGNED Count)
  CODE
  Sync::Release(SELF.Handle, Count)

SyncMutex.IMutex.HandleOf PROCEDURE()
  CODE
  RETURN SELF.Handle

SyncSemaphore.ISemaphore.Wait PROCEDURE()
  CODE
  Sync::Wait(SELF.Handle)

SyncSemaphore.ISemaphore.Release PROCEDURE()
  CODE
  Sync::Release(SELF.Handle, 1)

SyncSemaphore.ISemaphore.Kill PROCEDURE()
  CODE
  Sync::Kill(SELF.Handle)
  DISPOSE(SELF)

SyncSemaphore.ISemaphore.TryWait PROCEDURE(LONG Milliseconds)
  CODE
  RETURN Sync::TryWait(SELF.Handle, Milliseconds)

SyncSemaphore.ISemaphore.Release PROCEDURE(SIGNED Count)
  CODE
  Sync::Release(SELF.Handle, Count)

SyncSemaphore.ISemaphore.HandleOf PROCEDURE()
  CODE
  RETURN SELF.Handle

SyncSides.IReaderWriterLock.Reader PROCEDURE()
  CODE
  RETURN SELF.Reading.ICriticalSection

SyncSides.IReaderWriterLock.Writer PROCEDURE()
  CODE
  RETURN SELF.Writing.ICriticalSection

SyncSides.IReaderWriterLock.Kill PROCEDURE()
  CODE
  Sync::Kill(SELF.Writing.Handle)
  DISPOSE(SELF.Reading)
  DISPOSE(SELF.Writing)
  DISPOSE(SELF)
