-- organization is null for a template of the provider's. named_values is JSON by catalogue key.
CREATE TABLE templates (
  name         ${sorted_text} PRIMARY KEY,
  organization TEXT,
  description  TEXT NOT NULL,
  named_values TEXT NOT NULL
);

-- Set for a profile that has a template. kept has catalogue keys with spaces between.
ALTER TABLE documents ADD COLUMN template TEXT;
ALTER TABLE documents ADD COLUMN kept TEXT;
CREATE INDEX documents_by_template ON documents (template, xui, name) WHERE template IS NOT NULL;

-- The changes of one transaction share a change set. Only one with a title has a row of its own.
ALTER TABLE changes ADD COLUMN change_set TEXT;
CREATE INDEX changes_by_set ON changes (change_set, id) WHERE change_set IS NOT NULL;
CREATE TABLE change_sets (
  number       ${serial},
  id           TEXT NOT NULL UNIQUE,
  at_ms        BIGINT NOT NULL,
  actor        TEXT NOT NULL,
  organization TEXT,
  title        TEXT NOT NULL,
  change_count INTEGER NOT NULL
);

-- A link works only while the account has the digest that it had when the link was made.
CREATE TABLE activations (
  user_name      TEXT PRIMARY KEY,
  token_digest   TEXT NOT NULL UNIQUE,
  account_digest TEXT NOT NULL,
  expires_ms     BIGINT NOT NULL
);

INSERT INTO templates (name, description, named_values) VALUES
('responder', 'Calls, raises emergencies and works off-network. No power over others.', '{
  "participant-type": "first responder",
  "priority": 10,
  "max-affiliations": 8,
  "max-simultaneous-calls": 4,
  "allow-cancel-private-emergency-call": true,
  "allow-request-private-call-call-back": true,
  "allow-cancel-private-call-call-back": true,
  "allow-offnetwork": true,
  "allow-manual-off-network-switch": true,
  "allow-off-network-group-call-change-to-emergency": true,
  "allow-imminent-peril-change": true
}'),
('supervisor', 'A responder who also ends emergencies, overrides talkers and guides a crew.', '{
  "participant-type": "supervisor",
  "priority": 100,
  "max-affiliations": 16,
  "max-simultaneous-calls": 4,
  "allow-cancel-private-emergency-call": true,
  "allow-request-private-call-call-back": true,
  "allow-cancel-private-call-call-back": true,
  "allow-offnetwork": true,
  "allow-manual-off-network-switch": true,
  "allow-off-network-group-call-change-to-emergency": true,
  "allow-imminent-peril-change": true,
  "allow-transmit-during-override": true,
  "allow-cancel-group-emergency": true,
  "allow-cancel-imminent-peril": true,
  "allow-override-of-transmission": true,
  "allow-request-affiliated-groups": true,
  "allow-recommend-to-affiliate-other-users": true,
  "allow-query-availability-for-private-calls": true,
  "allow-request-first-to-answer-call": true
}'),
('dispatcher', 'Runs incidents, with every power over others except ambient listening.', '{
  "participant-type": "dispatcher",
  "priority": 200,
  "max-affiliations": 64,
  "max-simultaneous-calls": 64,
  "allow-cancel-private-emergency-call": true,
  "allow-request-private-call-call-back": true,
  "allow-cancel-private-call-call-back": true,
  "allow-cancel-group-emergency": true,
  "allow-cancel-imminent-peril": true,
  "allow-cancel-any-emergency-alert": true,
  "allow-override-of-transmission": true,
  "allow-force-auto-answer": true,
  "allow-request-affiliated-groups": true,
  "allow-request-to-affiliate-other-users": true,
  "allow-recommend-to-affiliate-other-users": true,
  "allow-query-availability-for-private-calls": true,
  "allow-request-presence": true,
  "allow-request-first-to-answer-call": true,
  "allow-regroup": true,
  "allow-create-group-broadcast-group": true,
  "allow-create-user-broadcast-group": true,
  "allow-system-call": true,
  "allow-revoke-transmit": true,
  "allow-enable-disable-user": true,
  "allow-enable-disable-UE": true
}');
