/** The configuration management server: XCAP, its write rules and notification. */
@NullMarked
package dev.muster.server.configuration;

import org.jspecify.annotations.NullMarked;
