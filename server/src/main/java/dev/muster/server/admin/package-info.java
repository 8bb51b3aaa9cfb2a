/** The administration API under {@code /api/v1}. */
@NullMarked
package dev.muster.server.admin;

import org.jspecify.annotations.NullMarked;
