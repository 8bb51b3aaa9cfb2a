/** What the server offers to web pages. */
@NullMarked
package dev.muster.server.portal;

import org.jspecify.annotations.NullMarked;
