/** Which clients are authorised, and the profile that each has active. */
@NullMarked
package dev.muster.server.presence;

import org.jspecify.annotations.NullMarked;
