/** What the SIP services share: dispatch, trust in peers, and subscriptions. */
@NullMarked
package dev.muster.server.sip;

import org.jspecify.annotations.NullMarked;
