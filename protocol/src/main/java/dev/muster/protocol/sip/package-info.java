/** SIP messages, transactions and dialogs (RFC 3261). */
@NullMarked
package dev.muster.protocol.sip;

import org.jspecify.annotations.NullMarked;
