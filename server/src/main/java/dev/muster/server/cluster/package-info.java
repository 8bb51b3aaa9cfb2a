/**
 * Several nodes as one system. Each serves HTTP and holds its clients' SIP connections. The one
 * that has the {@link dev.muster.server.cluster.Lease} runs the call server for all of them.
 */
@NullMarked
package dev.muster.server.cluster;

import org.jspecify.annotations.NullMarked;
