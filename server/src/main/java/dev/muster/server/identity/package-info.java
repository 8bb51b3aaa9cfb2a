/** The identity management server: OpenID Connect as TS 33.180 annex B profiles it. */
@NullMarked
package dev.muster.server.identity;

import org.jspecify.annotations.NullMarked;
