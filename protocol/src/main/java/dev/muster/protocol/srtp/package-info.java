/** SRTP and SRTCP with AEAD_AES_128_GCM (RFC 7714), keyed as TS 33.180 says. */
@NullMarked
package dev.muster.protocol.srtp;

import org.jspecify.annotations.NullMarked;
