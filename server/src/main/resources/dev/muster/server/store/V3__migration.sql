-- Null where the ID is the MCPTT ID.
ALTER TABLE users ADD COLUMN mcvideo_id TEXT;
ALTER TABLE users ADD COLUMN mcdata_id TEXT;
CREATE UNIQUE INDEX users_by_mcvideo_id ON users (mcvideo_id) WHERE mcvideo_id IS NOT NULL;
CREATE UNIQUE INDEX users_by_mcdata_id ON users (mcdata_id) WHERE mcdata_id IS NOT NULL;

-- Set for a visitor: the domain that they come from, and their groups with spaces between.
ALTER TABLE users ADD COLUMN primary_system TEXT;
ALTER TABLE users ADD COLUMN guest_groups TEXT;
CREATE INDEX users_by_primary_system ON users (primary_system) WHERE primary_system IS NOT NULL;

-- content is the JSON of the API.
CREATE TABLE partners (
  domain  ${sorted_text} PRIMARY KEY,
  url     TEXT NOT NULL,
  content ${bytes} NOT NULL
);

CREATE TABLE migration_permits (
  user_name     TEXT NOT NULL,
  domain        ${sorted_text} NOT NULL,
  service       TEXT NOT NULL,
  profile_index INTEGER NOT NULL,
  PRIMARY KEY (user_name, domain, service)
);

-- An ended visit stays until the other system knows. source is a visitor's unmodified profile.
CREATE TABLE visits (
  domain        ${sorted_text} NOT NULL,
  id            TEXT NOT NULL,
  direction     TEXT NOT NULL,
  user_name     ${sorted_text} NOT NULL,
  service       TEXT NOT NULL,
  service_id    TEXT NOT NULL,
  profile_index INTEGER NOT NULL,
  method        TEXT NOT NULL,
  since_ms      BIGINT NOT NULL,
  confirmed_ms  BIGINT NOT NULL,
  basis         TEXT NOT NULL,
  due           INTEGER NOT NULL,
  ended         TEXT,
  source        ${bytes},
  PRIMARY KEY (domain, id, user_name, service)
);
CREATE INDEX visits_by_user ON visits (user_name);
CREATE INDEX visits_by_service_id ON visits (service_id);
