-- What the running nodes of a cluster tell each other. A backup leaves the cluster_ tables out.
-- Times are milliseconds by the database's clock.

CREATE TABLE cluster_nodes (
  name TEXT PRIMARY KEY,
  incarnation TEXT NOT NULL,
  http TEXT NOT NULL,
  sip TEXT NOT NULL,
  seen BIGINT NOT NULL
);

-- One row. The electors are the names of the nodes that count for a majority, separated by spaces.
CREATE TABLE cluster_lease (
  id INTEGER PRIMARY KEY,
  term BIGINT NOT NULL,
  holder TEXT NOT NULL,
  electors TEXT NOT NULL,
  renewed BIGINT NOT NULL
);
INSERT INTO cluster_lease VALUES (1, 0, '', '', 0);

-- The last transaction that changed each thing which nodes hold in memory.
CREATE TABLE cluster_feed (
  topic TEXT NOT NULL,
  subject TEXT NOT NULL,
  revision BIGINT NOT NULL,
  PRIMARY KEY (topic, subject)
);
CREATE INDEX cluster_feed_by_revision ON cluster_feed (revision);

-- JGroups' JDBC_PING2 finds the nodes here.
CREATE TABLE cluster_members (
  address VARCHAR(200) PRIMARY KEY,
  name VARCHAR(200),
  cluster VARCHAR(200) NOT NULL,
  ip VARCHAR(200) NOT NULL,
  coord BOOLEAN
);
