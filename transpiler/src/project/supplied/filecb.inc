! What a file tells the objects that watch its statements.
Params                GROUP,TYPE
File                    &FILE
Key1                    &KEY
Key2                    &KEY
Text                    &STRING
Position                &STRING
FieldList               &STRING
Property                &STRING
ReturnStr               &STRING
OpenMode                LONG
Pointer                 LONG
Len                     LONG
Records                 LONG
Seconds                 LONG
State                   LONG
Index                   LONG
Field                   LONG
Fields                  LONG
Buffer                  LONG
Ahead                   LONG
Behind                  LONG
TimeOut                 LONG
ReturnLong              LONG
TransactionOpCode       LONG
Start                   ULONG
Stop                    ULONG
RestoreBuffer           BYTE
SaveBlob                BYTE
                      END

FileCallBackInterface INTERFACE
FunctionCalled          PROCEDURE(SIGNED Operation, *Params Given, *CSTRING ErrorCode, *CSTRING ErrorText),BYTE
FunctionDone            PROCEDURE(SIGNED Operation, *Params Given, *CSTRING ErrorCode, *CSTRING ErrorText),BYTE
                      END

SQLCallBackInterface  INTERFACE
ExecutingCode           PROCEDURE(CONST *CSTRING Statement, *BYTE Failed, *CSTRING ErrorCode, *CSTRING ErrorText),STRING
                      END

  MAP
    MODULE('')
CALLBACK    PROCEDURE(FILE Watched, *FileCallBackInterface Watcher, BYTE Remove = 0)
SQLCALLBACK PROCEDURE(FILE Watched, *SQLCallBackInterface Watcher, BYTE Remove = 0)
    END
  END
