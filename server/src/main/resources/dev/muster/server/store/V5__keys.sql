-- Both are sealed under the master key. The first has one row, made when the KMS is first used.
CREATE TABLE kms_secrets (
  uri    TEXT PRIMARY KEY,
  sealed ${bytes} NOT NULL
);

-- The newest keys of each protected group that a member has asked for.
CREATE TABLE group_keys (
  group_id TEXT PRIMARY KEY,
  sealed   ${bytes} NOT NULL
);
