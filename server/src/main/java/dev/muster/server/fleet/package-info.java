/** The users as a whole: search, bulk edits, their devices, and what is going on. */
@NullMarked
package dev.muster.server.fleet;

import org.jspecify.annotations.NullMarked;
