# SPDX-License-Identifier: GPL-2.0
# Describe a node of OVN. The variables:
#   pods, connections  how many; there are client ports for 28,232 connections
#   peers              the pods that each pod connects to
#   ip                 4 or 6
#   remote             if 1, every client is a pod of another node, which has as many
#   part               what to print: links for "ip -batch", ports for ovs-vsctl, north for
#                      ovn-nbctl, south for ovn-sbctl, or frames for ovn_feeder
#
# The pods alternate between two switches behind one router, and are in six port groups. A group
# takes only UDP to five ports from the next three groups. Every pod has a service address, which a
# third of the connections within a node go through.

function switch_of(pod) { return pod % 2 }
function group_of(pod) { return int(pod / 2) % GROUPS }
function mac(network, host) { return sprintf("0a:58:00:00:%02x:%02x", network, host) }
function address(network, host) { return sprintf(ip == 4 ? "10.244.%d.%d" : "fd00:10:%d::%x", network, host) }
function pod_mac(pod) { return mac(switch_of(pod), pod + 2) }
function pod_address(pod) { return address(switch_of(pod), pod + 2) }
function service(pod) { return address(96, pod + 2) }
function client_port(connection) { return 32768 + 13 * connection % 28232 }
function device(pod) { return pod < pods ? "pod" pod : "uplink" }

# The numbers by which Geneve names a switch and its ports. The router is on port 1.
function vni(network) { return network + 1 }
function port_key(pod) { return pod + 2 }

# One argument of a command on each line.
function command(words, last) {
	gsub(/ /, "\n", words)
	print "--\n" words (last == "" ? "" : "\n" last)
}

function print_switch(s) {
	command("ls-add switch" s)
	command("set logical_switch switch" s " other_config:requested-tnl-key=" vni(s))
	command("lrp-add router down" s " " mac(s, 1) " " address(s, 1) (ip == 4 ? "/24" : "/64"))
	command("lsp-add switch" s " up" s)
	command("lsp-set-type up" s " router")
	command("lsp-set-addresses up" s " router")
	command("lsp-set-options up" s " router-port=down" s " requested-tnl-key=1")
	command("ls-lb-add switch" s " services")
}

function print_pod(pod,    addresses) {
	addresses = pod_mac(pod) " " pod_address(pod)
	command("lsp-add switch" switch_of(pod) " pod" pod)
	command("lsp-set-options pod" pod " requested-tnl-key=" port_key(pod))
	command("lsp-set-addresses pod" pod, addresses)
	command("lsp-set-port-security pod" pod, addresses)
	members[group_of(pod)] = members[group_of(pod)] " pod" pod
}

function print_group(g,    i, sources, ports, to) {
	for (i = 1; i <= 3; i++)
		sources = sources " $group" (g + i) % GROUPS "_ip" ip
	for (i in PORT)
		ports = ports " " PORT[i]
	to = "outport == @group" g
	command("pg-add group" g members[g])
	command("acl-add group" g " to-lport 1000", to " && ip\ndrop")
	command("acl-add group" g " to-lport 1001",
		to " && ip" ip ".src == {" sources "} && udp.dst == {" ports "}\nallow-related")
}

function print_north(    i) {
	command("lr-add router")
	for (i = 0; i < pods; i++)
		command("lb-add services " service(i) " " pod_address(i))
	for (i = 0; i < 2; i++)
		print_switch(i)
	for (i = 0; i < pods * (1 + remote); i++)
		print_pod(i)
	for (i = 0; i < GROUPS; i++)
		print_group(i)
}

# A pod sends a frame to the router, unless its destination is on the same switch. A frame from the
# other node has been routed there.
function print_frame(from, to, by_service, source_port, port,    routed, macs, tunnel) {
	routed = by_service || switch_of(from) != switch_of(to)
	macs = pod_mac(from) " " (routed ? mac(switch_of(from), 1) : pod_mac(to))
	tunnel = "0 0"
	if (from >= pods) {
		macs = (routed ? mac(switch_of(to), 1) : pod_mac(from)) " " pod_mac(to)
		tunnel = vni(switch_of(to)) " " (routed ? 1 : port_key(from)) * 65536 + port_key(to)
	}
	print device(from), device(to), macs, pod_address(from),
	      by_service ? service(to) : pod_address(to), source_port, port, tunnel
}

# Park and Miller's generator, which gives the same node with every awk.
function draw(n) {
	seed = seed * 16807 % 2147483647
	return seed % n
}

function draw_peer(client,    server, ahead) {
	do {
		server = draw(pods)
		ahead = (group_of(client) - group_of(server) + GROUPS) % GROUPS
	} while (ahead < 1 || ahead > 3 || (client, server) in taken)
	taken[client, server]
	return server
}

# All requests come before the replies, which only conntrack lets through.
function print_frames(    i, nth, client, server, peer, port) {
	for (i = 0; i < connections; i++) {
		client[i] = i % pods + remote * pods
		nth = int(i / pods) % peers
		if (!((client[i], nth) in peer))
			peer[client[i], nth] = draw_peer(client[i])
		server[i] = peer[client[i], nth]
		port[i] = PORT[1 + draw(5)]
		print_frame(client[i], server[i], !remote && !draw(3), client_port(i), port[i])
	}
	for (i = 0; i < connections; i++)
		print_frame(server[i], client[i], 0, port[i], client_port(i))
}

BEGIN {
	GROUPS = 6
	split("53 123 443 5060 8125", PORT)
	seed = 1

	if (part == "north")
		print_north()
	if (part == "frames")
		print_frames()
	for (pod = 0; pod < pods; pod++) {
		if (part == "links")
			print "link add pod" pod " up type dummy"
		if (part == "ports")
			command("add-port br-int pod" pod " -- set interface pod" pod " external_ids:iface-id=pod" pod)
		if (part == "south")
			command("lsp-bind pod" pods + pod " remote")
	}
}
