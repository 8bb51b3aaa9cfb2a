-- One script serves SQLite and PostgreSQL. Times are milliseconds since 1970.

CREATE TABLE users (
  name          ${sorted_text} PRIMARY KEY,
  subject       TEXT NOT NULL UNIQUE,
  mcptt_id      TEXT NOT NULL UNIQUE,
  display_name  TEXT NOT NULL,
  organization  TEXT NOT NULL,
  role          TEXT NOT NULL,
  password_hash TEXT
);
CREATE INDEX users_by_organization ON users (organization, name);
CREATE INDEX users_by_role ON users (role);

-- xui is the group ID for a group, and empty for the rest of the global tree.
CREATE TABLE documents (
  xui     TEXT NOT NULL,
  auid    TEXT NOT NULL,
  name    TEXT NOT NULL,
  etag    TEXT NOT NULL,
  content ${bytes} NOT NULL,
  PRIMARY KEY (xui, auid, name)
);

-- kind is an AUID for a document, and 'user' for an account.
CREATE TABLE changes (
  id           ${serial},
  at_ms        BIGINT NOT NULL,
  actor        TEXT NOT NULL,
  user_name    TEXT,
  organization TEXT,
  kind         TEXT NOT NULL,
  path         TEXT NOT NULL,
  old_content  ${bytes},
  new_content  ${bytes}
);
CREATE INDEX changes_by_user ON changes (user_name, id);
CREATE INDEX changes_by_organization ON changes (organization, id);

-- Tokens are kept only as digests. A revoked row stays until its access tokens have expired.
CREATE TABLE sessions (
  id              TEXT PRIMARY KEY,
  user_name       TEXT NOT NULL,
  client_id       TEXT NOT NULL,
  scope           TEXT NOT NULL,
  family_digest   TEXT NOT NULL UNIQUE,
  refresh_digest  TEXT NOT NULL,
  retry_digest    TEXT,
  signed_in_ms    BIGINT NOT NULL,
  expires_ms      BIGINT NOT NULL,
  revoked         BOOLEAN NOT NULL
);
CREATE INDEX sessions_by_user ON sessions (user_name);
CREATE INDEX sessions_by_expiry ON sessions (expires_ms);

-- Sealed under the master key.
CREATE TABLE signing_keys (
  id         TEXT PRIMARY KEY,
  created_ms BIGINT NOT NULL,
  sealed     ${bytes} NOT NULL
);

-- An index of the group documents. xui and name are where one was created in the users tree.
CREATE TABLE group_index (
  id           ${sorted_text} PRIMARY KEY,
  display_name TEXT NOT NULL,
  organization TEXT NOT NULL,
  member_count INTEGER NOT NULL,
  xui          TEXT,
  name         TEXT,
  UNIQUE (xui, name)
);
