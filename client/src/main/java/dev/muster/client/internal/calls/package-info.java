/** A client's calls. All of it runs on the client's loop; any release may change it. */
@NullMarked
package dev.muster.client.internal.calls;

import org.jspecify.annotations.NullMarked;
