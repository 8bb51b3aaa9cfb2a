/** The key management server, the keys of groups, and those between client and server. */
@NullMarked
package dev.muster.server.keys;

import org.jspecify.annotations.NullMarked;
