/** Requests and replies as values, between Vert.x and the code that may wait. */
@NullMarked
package dev.muster.server.http;

import org.jspecify.annotations.NullMarked;
