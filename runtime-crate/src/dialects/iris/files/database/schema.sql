CREATE TABLE file (
    kind TEXT NOT NULL CHECK (kind IN ('formatted', 'contiguous', 'indexed', 'polyfile')),
    records INTEGER NOT NULL CHECK (records BETWEEN 0 AND 2147483647),
    words INTEGER NOT NULL CHECK (words BETWEEN 0 AND 65535),
    first_record INTEGER NOT NULL DEFAULT 0 CHECK (first_record BETWEEN 0 AND records),
    mapped INTEGER NOT NULL DEFAULT 0 CHECK (mapped IN (0, 1)),
    never_used INTEGER NOT NULL DEFAULT 0 CHECK (never_used BETWEEN 0 AND records)
) STRICT;
CREATE TABLE items (
    item INTEGER PRIMARY KEY CHECK (item >= 0),
    type TEXT NOT NULL CHECK (type IN ('number', 'string', 'binary')),
    size INTEGER NOT NULL CHECK (size BETWEEN 0 AND 134217728),
    CHECK (type <> 'number' OR size IN (2, 4, 6, 8))
) STRICT;
CREATE TABLE fields (
    record INTEGER NOT NULL CHECK (record BETWEEN 0 AND 2147483646),
    item INTEGER NOT NULL CHECK (item >= 0),
    value ANY NOT NULL,
    PRIMARY KEY (record, item)
) STRICT, WITHOUT ROWID;
CREATE TABLE records (
    record INTEGER PRIMARY KEY CHECK (record >= 0),
    data BLOB NOT NULL
) STRICT;
CREATE TABLE volumes (
    volume INTEGER PRIMARY KEY CHECK (volume BETWEEN 0 AND 63),
    role TEXT NOT NULL CHECK (role IN ('none', 'directory', 'extension', 'data')),
    records INTEGER NOT NULL CHECK (records BETWEEN 0 AND 2147483647),
    words INTEGER NOT NULL CHECK (words BETWEEN 1 AND 65535)
) STRICT;
CREATE TABLE directories (
    directory INTEGER PRIMARY KEY CHECK (directory BETWEEN 1 AND 63),
    key_bytes INTEGER NOT NULL CHECK (key_bytes BETWEEN 1 AND 121),
    volume INTEGER NOT NULL,
    organized INTEGER NOT NULL CHECK (organized IN (0, 1))
) STRICT;
CREATE TABLE keys (
    directory INTEGER NOT NULL,
    key TEXT NOT NULL,
    record ANY NOT NULL,
    PRIMARY KEY (directory, key)
) STRICT, WITHOUT ROWID;
CREATE TABLE free (
    position INTEGER PRIMARY KEY,
    record INTEGER NOT NULL UNIQUE CHECK (record >= 0)
) STRICT;
