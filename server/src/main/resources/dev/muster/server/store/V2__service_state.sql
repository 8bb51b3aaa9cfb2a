ALTER TABLE users ADD COLUMN status TEXT NOT NULL DEFAULT 'enabled';

-- The MCPTT client ID that was last authorised with the session, in lower case.
ALTER TABLE sessions ADD COLUMN device TEXT;
CREATE INDEX sessions_by_device ON sessions (device);

-- A device is disabled for the users of one organisation. user_name is whose it was said to be.
CREATE TABLE disabled_devices (
  organization TEXT NOT NULL,
  device       TEXT NOT NULL,
  user_name    TEXT NOT NULL,
  status       TEXT NOT NULL,
  PRIMARY KEY (organization, device)
);

-- What the call server keeps across a restart, as JSON: alerts, conditions and composite groups.
CREATE TABLE service_state (
  kind    TEXT NOT NULL,
  id      TEXT NOT NULL,
  content ${bytes} NOT NULL,
  PRIMARY KEY (kind, id)
);
