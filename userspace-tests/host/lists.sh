#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# tabhashctl's reader of text: keys, conntrack and tables.
# shellcheck source=userspace-tests/ktap.sh
. "$TOP/userspace-tests/ktap.sh"

PATH=$BUILD/bin:$PATH
forms=$BUILD/captures
tcp='src=10.0.0.1 dst=10.0.0.2 sport=4000 dport=443 src=10.0.0.2 dst=10.0.0.1 sport=443 dport=4000'
both='flow4 10.0.0.1 10.0.0.2 4000 443 6
flow4 10.0.0.2 10.0.0.1 443 4000 6'
row=10.0.0.1,10.0.0.2,4000,443,6 one='flow4 10.0.0.1 10.0.0.2 4000 443 6'
two='flow4 10.0.0.1 10.0.0.2 4000 443 6
flow6 2001:db8::1 ::2 5000 53 17'

# gives FLOWS WARNING LINE...: an empty WARNING means that there is none, and otherwise just one.
gives() {
	printf '%b\n' "${@:3}" >list
	tabhashctl flows --list list >out 2>said || fail "$(cat said)"
	expect "$(tail -n +2 out)" "$1"
	expect "$(wc -l <said)" $((${#2} > 0))
	[ -z "$2" ] || has said "warning: .*$2"
}

# refuses MESSAGE LINE...
refuses() { printf '%b\n' "${@:2}" | refused 1 "$1" tabhashctl flows -; }

lists_in_any_encoding() {
	local wanted=$forms/labelled.pcap.flows

	{ printf '# caf\303\251 \360\237\230\200 \0 and more\n'; cat "$wanted"; } >list
	for encoding in UTF-8 UTF-16{,LE,BE} UTF-32{,BE}; do
		for end in '\n' '\r' '\r\n'; do
			sed -z "s/\n/$end/g" list | iconv -f UTF-8 -t "$encoding" | tabhashctl flows --list - 2>&1 |
				tail -n +2 | diff "$wanted" -
		done
	done
	gives "$one" '' 'note src dst sport dport proto' \
		'\xef\xbb\xbfvoil\xc3\xa0x 10.0.0.1\xa010.0.0.2\xc2\xa040\xe2\x80\x8b00 443 6\x1a'
	{ iconv -t UTF-16 <<<"$one"; iconv -t UTF-16 <<<"${two#*$'\n'}"; } >joined
	expect "$(tabhashctl flows --list joined 2>&1 | tail -n +2)" "$two"
	printf 'flow4 10.0.0.1 10.0.0.2 1 2 6\nflow4 10.0.0.1 10.0.0.2 1\0002 6\n' >bad
	refused 1 'line 2 .*NUL' tabhashctl flows bad
	echo 'flow4 10.0.0.1 10.0.0.2 1 65536 6' >bad
	refused 1 'line 1 .*port must be' tabhashctl flows bad
}

limits_of_lines() {
	gives "$both" '' "$(printf '%-4096s' "tcp 6 1 $tcp")"
	refuses 'more than 4,096 bytes' "$(printf '%-4097s' "tcp 6 1 $tcp")"
	refused 1 'more than 4,096 bytes' tabhashctl flows /dev/zero
	refused 1 'a million lines' tabhashctl flows <(yes '')
	refused 1 'nor a list of flows' tabhashctl flows <(yes words)
}

conntrack_gives_both_directions() {
	cat >list <<-'END'
		tcp      6 10 CLOSE src=10.0.0.1 dst=10.0.0.2 sport=1 dport=2 src=10.0.0.2 dst=10.9.9.9 sport=2 dport=7 [ASSURED] use=1
		ipv6     10 icmpv6   58 29 src=2001:0db8:0000:0000:0000:0000:0000:0001 dst=::2 type=128 code=0 id=5 [UNREPLIED] src=::2 dst=2001:db8::1 type=129 code=0 id=5 zone=0
		    [NEW] udplite  136 30 src=10.0.0.1 dst=10.0.0.2 sport=1 dport=2 src=10.0.0.2 dst=10.0.0.1 sport=2 dport=1
		conntrack v1.4.7 (conntrack-tools): 3 flow entries have been shown.
	END
	expect "$(tabhashctl flows --list list)" '# packets=0 flows4=4 flows6=2
flow4 10.0.0.1 10.0.0.2 1 2 6
flow4 10.0.0.2 10.9.9.9 2 7 6
flow4 10.0.0.1 10.0.0.2 0 0 136
flow4 10.0.0.2 10.0.0.1 0 0 136
flow6 2001:db8::1 ::2 0 0 58
flow6 ::2 2001:db8::1 0 0 58'
	head -c 70 list | refused 1 'both directions' tabhashctl flows -
}

conntrack_behind_anything() {
	for before in 'Mar 16 09:00:00 log[100]: [NEW]' 'Mar 17 09:00:00 udp log: #5 ipv4 2' \
		'2026-03-01T09:00:00Z host 17' '[1700000000.5]\t[UPDATE]'; do
		gives "$both" '' "$before tcp      6 30 ESTABLISHED $tcp zone=0"
	done
	refuses 'no protocol before' "Mar 17 09:00:00 log: 30 $tcp"
	refuses 'no protocol before' "tcp 17 30 $tcp"
	refuses 'two protocols' "udp 17 tcp 6 30 $tcp"
	refuses 'run together' "tcp 6 30 $tcp tcp 6 30 $tcp"
}

conntrack_of_open_vswitch() {
	local orig=src=10.0.0.1,dst=10.0.0.2 reply=src=10.0.0.2,dst=10.0.0.1
	local line="tcp,orig=($orig,sport=4000,dport=443),reply=($reply,sport=443,dport=4000)"

	gives "$both" '' "$line,protoinfo=(state=ESTABLISHED),"{master,parent}"=($orig,sport=1,dport=21)"
	gives "${both/$'\n'/$' # zone=6\n'} # zone=6" '' "$line,zone=6"
	gives $'flow4 10.0.0.1 10.0.0.2 0 0 1\nflow4 10.0.0.2 10.0.0.1 0 0 1' '' \
		"icmp,orig=($orig,id=5,type=8,code=0),reply=($reply,id=5,type=0,code=0)"
}

a_count_line_within_a_line() {
	local count='conntrack v1.4.7 (conntrack-tools): 1 flow entries have been shown.'

	gives "$both" "conntrack's count line" "tcp 6 30 ${tcp%00}$count" '00 use=1'
	refuses 'no line of it gives a flow' "$count"
}

zones_keep_connections_apart() {
	local hash=(tabhashctl hash --seed "$(printf %064d 1)") back=${both#*$'\n'} key zone
	local wanted="$one # zone=6
$back # zone=6
$one # zone=65535
$back
$one
$back # zone=8"

	gives "$wanted" '' "tcp 6 1 $tcp "{zone=6,zone-orig=65535,zone-reply=8,zone=0,zone=6}
	"${hash[@]}" list >hashes
	expect "$(cut -d' ' -f7 hashes | sort -u | wc -l)" 6
	while IFS='#' read -ra key; do
		zone=${key[1]:-=0}
		# shellcheck disable=SC2086 # the words of a flow
		expect "${key[0]% }" "${key[0]:0:${#one}} $("${hash[@]}" --zone "${zone#*=}" ${key[0]:0:${#one}})"
	done <hashes
	gives "$wanted" '' "$wanted"
	gives "$wanted" '' "$(cat hashes)"
	expect "$("${hash[@]}" --zone 6 - <<<"tcp 6 1 $tcp zone=6")" "$(head -n 2 hashes)"
	refused 1 'in zone 65535, not 6' "${hash[@]}" --zone 6 list
	refuses 'zone must be' "tcp 6 1 $tcp zone=65536"
	refuses 'zone must be' "$one # zone=65536"
	wanted="$one # zone=5"$'\n'$one
	gives "$wanted" '' src,dst,sport,dport,proto,zone "$row",{5,trust}
	gives "$wanted" '' 'src=10.0.0.1 dst=10.0.0.2 sport=4000 dport=443 proto=6 zone='{5,0}
	gives "$wanted" '' 'src dst sport dport proto zone state' "${row//,/ } "{5,0}
	refuses '6 columns' 'src dst sport dport proto state zone' "${row//,/ } 5"
	refuses 'zone must be' src,dst,sport,dport,proto,zone "$row,65536"
	gives "$wanted" '' "$row # zone=5" "$row"
	gives "$one" '' "$one # src=1.1.1.1 dst=2.2.2.2 proto=udp sport=5 dport=6"
}

what_the_data_path_would_hash_otherwise() {
	gives "${one/4000/0}"$'\n'"$one" '1 flows .*port 0.*templates' '10.0.0.1 '{0,4000}' 10.0.0.2 443 TCP'
	gives 'flow4 10.0.0.1 10.0.0.2 0 0 17' '1 flows .*port 0' sa,da,sp,dp,pr 10.0.0.1,10.0.0.2,,,udp
	gives 'flow6 ::ffff:10.0.0.1 ::2 1 2 6' '2 flows are IPv4-mapped' \
		{,}'flow6 ::ffff:10.0.0.1 ::2 1 2 6'
	gives 'flow4 10.0.0.1 10.0.0.2 8 0 1' 'ICMP type' 'flow4 10.0.0.1 10.0.0.2 8 0 1'
	gives 'flow4 10.0.0.1 10.0.0.2 0 0 1' 'ICMP type' sa,da,sp,dp,pr 10.0.0.1,10.0.0.2,0,8.1,ICMP
	gives 'flow4 10.0.0.1 10.0.0.2 0 0 50' 'protocol that has none' src,dst,sport,dport,protocol,length \
		10.0.0.1,10.0.0.2,500,500,esp,5
	gives 'flow4 10.0.0.1 10.0.0.2 0 0 80' 'protocol that has none' sa,da,sp,dp,pr 10.0.0.1,10.0.0.2,6,4000,80
	tabhashctl hash --seed "$(printf %064d 1)" 10.0.0.1 10.0.0.2 6 4000 80 >out 2>said
	has said 'warning: .*not TCP, UDP or SCTP'
	printf 'flow4 10.0.0.1 10.0.0.2 4000 53 1' | tabhashctl flows - >out 2>said
	has said 'no line end'
}

our_own_hashes() {
	gives "$two" '' "$(tabhashctl hash --seed "$(printf %064d 1)" - <<<"$two")"
}

tables_with_any_separator() {
	for s in ',' ';' '\t' ' ' ' , '; do
		rows=("10.0.0.1${s}10.0.0.2${s}4000${s}443${s}TCP"
			"\"2001:db8::1\"$s::2$s\"5000\"${s}53${s}17")
		gives "$two" '' "${rows[@]}"
		gives "$two" '' 'Flows of Monday' '' "${rows[0]}" "$s$s" "${rows[1]}" "Total$s${s}9000${s}496${s}23"
		gives "$two" '' "SRC${s}Dst${s}src_port${s}\"Dest. Port\"${s}proto" "${rows[@]}"
		gives "$two" '' '```' "${rows[0]/TCP/\" TCP \"}" "${rows[1]}" '```'
	done
}

tables_as_tools_write_them() {
	gives "$two" '' ip.src,ipv6.src,ip.dst,ipv6.dst,tcp.srcport,udp.srcport,tcp.dstport,udp.dstport \
		10.0.0.1,,10.0.0.2,,4000,,443, ,,,,,,, ,2001:db8::1,,::2,,5000,,53
	gives "$two" '' ts,td,sa,da,sp,dp,pr,sas,nh '2026-01-02 03:04:05,0.0,10.0.0.1,10.0.0.2,4000,443,TCP,0,::' \
		'2026-01-02 03:04:05,0.0,2001:db8::1,::2,5000,53,UDP,0,::' Summary \
		flows,bytes,packets,avg_bps,avg_pps,avg_bpp 2,168,4,336000,1000,42
	gives "$two" '' '#path\tconn' '#fields\tts\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\tproto' \
		'1.5\t10.0.0.1\t4000\t10.0.0.2\t443\ttcp' '2.5\t2001:db8::1\t5000\t::2\t53\tudp' '#close'
	gives "$two" '' '| sIP | dIP | sPort | dPort | pro |' '|---|---|' '|10.0.0.1|10.0.0.2|4000|443|6|' \
		'|2001:db8::1|::2|5000|53|17|'
	gives "$two" '' '\xef\xbb\xbfsep=;\r' 'Verkehr f\xfcr 10.0.0.2;;;;;\r' \
		'Protocol;Note;Destination Port;Destination IP;Source Port;Source IP;\r' \
		'tcp;"a; ""b"" #1";443,00;10.0.0.2\xc2\xa0;="4000";10.0.0.1;\r' ';;;;;\r' \
		'udp;caf\xe9;53.0;::2;5000;2001:db8::1;\r' 'Total;;496;;9000;\r'
}

numbers_as_spreadsheets_write_them() {
	for port in 4010.0 4010E+00 '4 010' 4,010 4.010 4.010E+03; do
		gives 'flow4 10.0.0.1 10.0.0.2 4010 1 6' '' "10.0.0.1;10.0.0.2;$port;1;6"
	done
	gives 'flow4 10.0.0.1 10.0.0.2 4010 53 17' '' 'sa;da;sp;dp;pr' '10.0.0.1;10.0.0.2;'{'4,010E+03;53;1,7E+01','4010,0;53,0;17,0'}
	for port in 4.000 4.01E+03 40.5; do
		refuses "port must.*${port/+/.}" "10.0.0.1;10.0.0.2;$port;1;6"
	done
}

doubtful_tables_are_refused() {
	refuses 'both src and Source IP could be the source address' \
		'src,dst,sport,dport,proto,Source IP' $row,10.0.0.3
	refuses 'no column .* is the source port' Source,Destination,Protocol 10.0.0.1,10.0.0.2,TCP
	refuses 'line 1 .*no name of a column' Ziel,Quelle,A,B,C $row
	refuses 'line 2 .*other columns' '# to from to_port from_port l4' $row
	refuses 'line 1 .*host names' 'web1 db1 4000 80 tcp' $row
	refuses 'line 2 .*host names' $row 'web1 db1 4000 80 tcp'
	refuses 'column 3 or 5' 10.0.0.1,10.0.0.2,6,4000,53
	refuses 'line 2 .*just those five' $row 7,$row
	refuses 'line 3 .*7 columns' sa,da,sp,dp,pr $row 10.0.0.3,10.0.0.4,$row
	refuses 'line 3 .*addresses must' sa,da,sp,dp,pr $row one.example,two.example,1,2,6
}

# Zeek 7.1 added ip_proto, which is 65535 if it is not known.
several_columns_for_the_protocol() {
	local zeek='#fields\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\tproto\tip_proto'

	gives "$two" '' "$zeek" '10.0.0.1\t4000\t10.0.0.2\t443\ttcp\t6' '2001:db8::1\t5000\t::2\t53\tudp\t17'
	gives 'flow4 10.0.0.1 10.0.0.2 0 0 47' '1 rows give no flow: their protocol.*line 3' "$zeek" \
		'10.0.0.1\t0\t10.0.0.2\t0\tunknown_transport\t'{47,65535}
	gives 'flow6 ::1 ::2 0 0 58' '' "$zeek" '::1\t0\t::2\t0\ticmp\t58'
	gives "$one" '' Protocol,src,dst,sport,dport,ip.proto "TLSv1.3,$row"
	refuses 'both proto and ip_proto' "$zeek" '10.0.0.1\t4000\t10.0.0.2\t443\ttcp\t17'
}

ports_named_after_a_protocol() {
	local tshark=ip.src,ip.dst,ip.proto,udp.srcport,udp.dstport,tcp.srcport,tcp.dstport
	local vxlan='flow4 10.0.0.1 10.0.0.2 5000 4789 17' hosts=10.0.0.1,10.0.0.2

	gives "$vxlan"$'\n'"$one"$'\nflow4 10.0.0.1 10.0.0.2 0 0 1' '' $tshark \
		$hosts,17,5000,4789,7,8 $hosts,6,,,4000,443 $hosts,1,7,8,,
	gives "$vxlan" '' "$(printf %s, sa da pr {tcp,udp}{Source,Destination}Port)" $hosts,17,0,0,5000,4789
	gives 'flow4 10.0.0.1 10.0.0.2 1 2 132' '' src,dst,sctp_sport,sctp_dport $hosts,1,2
	refuses 'both udp.dstport and tcp.srcport.*ip.proto and ipv6.nxt' ${tshark/ip.proto,/} $hosts,5000,4789,7,8
	# Without -E occurrence=f, tshark lists the values of all layers.
	gives "$vxlan" '' $tshark '"10.0.0.1,10.9.9.1","10.0.0.2,10.9.9.2","17,6",5000,4789,7,8' \
		$hosts',17,"5000,123","4789,123",,'
	refuses occurrence=f $tshark $hosts,17,5000,123,4789,123,,
	refuses 'both ip.src and ipv6.src.*tunnel' $tshark,ipv6.src $hosts,41,,,7,8,::1
	tshark=_ws.col.Source,_ws.col.Destination,${tshark#*dst,}
	refuses 'inside a tunnel' "$tshark" $hosts',"17,6",5000,4789,7,8'
	gives 'flow4 10.0.0.1 10.0.0.2 0 0 1' '' "$tshark" $hosts',"1,17",7,8,,'
}

wiresharks_protocol_is_a_dissector() {
	local header='No.,Source,Destination,Protocol,Source Port,Destination Port' hosts=1,10.0.0.1,10.0.0.2

	gives "$one"$'\nflow4 10.0.0.1 10.0.0.2 0 0 50' '' "$header" $hosts,TCP,4000,443 $hosts,ESP,,
	gives "$one" 'their protocol.*"IGMPv3"' "$header" $hosts,TCP,4000,443 $hosts,IGMPv3,,
	for wrong in '1,::1,::2,IPv6,,' $hosts,{'IPv4,,','DNS,5000,53','ESP,4500,4500'}; do
		refuses "\"$(cut -d, -f4 <<<"$wrong")\".*dissector" "$header" "$wrong"
		refuses dissector "${header,,}" "$wrong"
	done
	gives "$one" '' "$header,Protocol" $hosts,TLSv1.3,4000,443,TCP
	gives $'flow4 10.0.0.1 10.0.0.2 4500 4500 17\nflow4 10.0.0.1 10.0.0.2 0 0 1' '' \
		n,ip.src,ip.dst,_ws.col.Protocol,udp.srcport,udp.dstport $hosts,{'ESP,4500,4500','ICMP,7,8'}
	gives 'flow6 ::1 ::2 0 0 41' '' sa,da,sp,dp,pr ::1,::2,0,0,IPv6
}

cells_of_the_form_name_value() {
	local log='Jun  2 fw kernel: [1.5] IN=eth0 OUT= MAC=02:00:00:00:00:01 SRC=10.0.0.1 DST=10.0.0.2 LEN=60'

	for s in ' ' ',' ';' '\t' '|' ', '; do
		gives "$two" '' "msg=\"#1 src=10.9.9.9\"${s}srcip=10.0.0.1${s}srcport=4000${s}dstip=10.0.0.2${s}dstport=443${s}proto=6" \
			"protocol=\"UDP\"${s}dst='::2'${s}src=2001:db8::1${s}dpt=53${s}spt=5000"
	done
	gives "$one"$'\nflow4 10.0.0.1 10.0.0.2 0 0 1' '1 lines give no flow.*line 3' "$log PROTO=TCP SPT=4000 DPT=443" \
		"$log PROTO=ICMP TYPE=3 [SRC=10.0.0.2 DST=10.0.0.1 PROTO=UDP SPT=7 DPT=8 ] MTU=9" 'login src=10.0.0.7'
	gives "$one" '' '[id@1 source-address="10.0.0.1" source-port="4000" destination-address="10.0.0.2"'\
' destination-port="443" nat-source-address="10.9.9.9" protocol-id="6"]'
	gives "$one" '' 'srcip=10.0.0.1 srcport=4000 dstip=10.0.0.2 dstport=443 proto=6 transport='{0,123,61000}
	refuses 'both proto and transport' 'src=10.0.0.1 sport=4000 dst=10.0.0.2 dport=443 proto=6 transport=udp'
	refuses 'line 1 .*both SPT and SPT' "$log PROTO=TCP SPT=1 DPT=2 $log PROTO=TCP SPT=3 DPT=2"
	refuses 'line 1 .*port must' "$log PROTO=TCP SPT=1 DPT="{https,2}
	gives "$one" '1 lines .*above the header or first row.*line 1' 'type=event srcip=10.0.0.1 dstip=10.0.0.2' \
		"$log PROTO=TCP SPT=4000 DPT=443"
	refuses 'in its first 100 lines' 'booting '{1..100} "$log PROTO=TCP SPT=4000 DPT=443"
	refuses 'name=value' 'from=10.0.0.1 to=10.0.0.2'
}

names_with_dots() {
	gives "$one" '' "$(printf 'log.connection.%s,' {src,dest}_ip {src,dest}_port protocol)log.src_vm.name" $row,vm
	gives "$one" '' "$(printf '%s,' {source,destination}.ip {source,destination}.port network.transport)network.protocol" \
		$row,tls
	gives "$one" '' "$(printf '_source.%s,' {src,dest}_ip {src,dest}_port proto port)" $row,514
	gives "$one" '' "$(printf '%s,' {src,dst}_endpoint.ip {src,dst}_endpoint.port protocol_num)" $row
	for above in '' layers.; do
		gives "$one" '' "$(printf "$above%s," eth.src ip.{src,dst} tcp.{src,dst}port ip.proto)" 02:00:00:00:00:01,$row
	done
}

rows_need_not_end_with_the_header() {
	local header='#Fields: action protocol src-ip dst-ip src-port dst-port size path'

	gives "$one" '' "$header" 'DROP TCP 10.0.0.1 10.0.0.2 4000 443'{,' 52',' 52 SEND 2200'}
	refuses 'line 2 .*5 columns, and the header 8' "$header" 'DROP TCP 10.0.0.1 10.0.0.2 4000'
	refuses 'line 2 .*7 columns' "$header" 'TCP 10.0.0.1 10.0.0.2 4000 443 52 SEND'
	refuses 'line 2 .*7 columns' 'src;dst;note;sport;dport;proto' '10.0.0.1;10.0.0.2;a;b;4000;53;17'
}

empty_cells_between_spaces_are_noticed() {
	local header='src       dst       proto  sport  dport  packets  bytes'

	gives "$one" '' "$header" '10.0.0.1  10.0.0.2  tcp    4000   443    3' '10.0.0.1  10.0.0.2    tcp   4000    443'
	refuses 'line 2 .*fill empty cells' "$header" '10.0.0.1  10.0.0.2  udp                  3        4500'
	header='ip.src ip.dst ip.proto tcp.srcport tcp.dstport udp.srcport udp.dstport frame.len ip.ttl'
	refuses 'line 2 .*fill empty cells' "$header" '10.0.0.1 10.0.0.2 17   4001 5001 50 64'
}

an_address_beats_other_text_of_its_name() {
	gives "$one" '' source,src_ip,dest_ip,src_port,dest_port,proto,destination.address udp:514,$row,www.example.com
	gives "$one" '' "source$(printf ',data.%s' {source,destination}Address {source,destination}Port protocol)" "-,$row"
}

icmp_over_ipv6_is_icmpv6() {
	local wanted=$'flow4 10.0.0.1 10.0.0.2 0 0 1\nflow6 ::1 ::2 0 0 58\nflow6 ::1 ::3 0 0 1'
	local rows=('10.0.0.1 10.0.0.2 0 0 icmp' '::1 ::2 0 0 ICMP' '::1 ::3 0 0 1')

	gives "$wanted" '' "${rows[@]}"
	gives "$wanted" '' 'sa da sp dp pr' "${rows[@]}"
}

an_extension_header_is_no_protocol() {
	local tshark=ipv6.src,ipv6.dst,ipv6.nxt,tcp.srcport,tcp.dstport,udp.srcport,udp.dstport

	gives $'flow6 ::1 ::2 1 2 6\nflow6 ::1 ::2 3 4 17' '' $tshark ::1,::2,60,1,2,, ::1,::2,0,,,3,4
	gives 'flow6 ::1 ::2 1 2 6' '2 rows give no flow: .*extension header.*line 3' $tshark \
		::1,::2,6,1,2,, ::1,::2,0,,,, ::1,::2,44,,,3,4
	gives 'flow4 10.0.0.1 10.0.0.2 0 0 51' '' sa,da,sp,dp,pr 10.0.0.1,10.0.0.2,0,0,51
}

the_packets_own_addresses_come_first() {
	gives "$one"$'\nflow4 10.0.0.1 10.0.0.3 4000 443 6\nflow4 10.0.0.1 10.9.9.9 4000 443 6' '' \
		'pkt-dstaddr srcaddr dstaddr srcport dstport protocol pkt-srcaddr pkt-src-aws-service' \
		{10.0.0.2,10.0.0.3,-}' 10.8.8.8 10.9.9.9 4000 443 6 10.0.0.1 S3'
	gives "$one" '' pkt_srcaddr,pkt_dstaddr,srcport,dstport,protocol $row
}

each_header_counts_for_the_rows_under_it() {
	for label in '' '#' '# ' '#Fields: ' '# Columns: '; do
		gives "$two" '' "${label}src dst sport dport proto" '10.0.0.1 10.0.0.2 4000 443 6' \
			"${label}dst src dport sport proto" '::2 2001:db8::1 53 5000 17'
	done
	gives "$two" '' $row '#fields\tda\tsa\tdp\tsp\tpr' '::2\t2001:db8::1\t53\t5000\t17'
	gives "$two" '' "$one" '# src dst sport dport proto' "${two#*$'\n'} # a comment"
	refuses 'line 3 .*no column .* is the protocol' sa,da,sp,dp,pr $row '#Fields: da,sa,dp,sp,l4' $row
	refuses 'line 3 .*names no addresses' sa,da,sp,dp,pr $row '#fields\ta\tb' $row
	gives "$one" '1 rows were read without the comment.*line 3' sa,da,sp,dp,pr $row '# da,sa,dp,sp,l4' $row
}

each_port_may_follow_its_address() {
	for s in ',' '\t' ' '; do
		gives "$two" '' "10.0.0.1${s}4000${s}10.0.0.2${s}443${s}tcp" "2001:db8::1${s}5000$s::2${s}53${s}17"
	done
}

host_names_are_refused() {
	for named in a.example,b.example,4000,https,tcp a.example,b.example,ntp,ntp,udp \
		a.example,b.example,4000,https,6 10.0.0.1,b.example,4000,https,tcp; do
		refuses 'line 3 .*host names' sa,da,sp,dp,pr $row $named
		refuses 'line 2 .*host names' $row $named
		refuses 'line 1 .*host names' "${named//,/ }" $row
	done
	refuses 'line 1 .*host names' 'a.example 4000 b.example 443 6' $row
}

no_row_is_skipped_in_silence() {
	local header=state,sa,da,sp,dp,pr no_address='1 lines give no flow: .*IP addresses'

	for other in 10.0.0.1,10.0.0.2,,,{arp,2054,}; do
		gives "$one" '1 rows give no flow: their protocol.*line 2' $header "up,$other" up,$row
	done
	gives "$one" '1 rows give no flow: their protocol.*line 1: "arp"' 10.0.0.1,10.0.0.2,0,0,arp $row
	for other in NODATA,-,-,-,-,- up,02:00:00:00:00:01,02:00:00:00:00:02,0x42,0x42,{llc,0} \
		up,167772161,167772162,1,2,6 up,a.example,b.example,1,2,quic 'and so on'; do
		gives "$one" "$no_address.*line 2" $header "$other" up,$row
		gives "$one" "$no_address.*line 3" $header up,$row "$other"
	done
	gives "$one" "$no_address.*line 3" $header up,$row Total,,,4000,443,6 up,$row
	gives "$one" '1 lines give no flow: they begin with #' $header up,$row "#N/A,$row"
	gives "$one" '1 lines give no flow: .*above the header' up,$row $header up,$row
}

a_list_without_flows_is_refused() {
	for text in '' '# a comment' sa,da,sp,dp,pr 'sa,da,sp,dp,pr\n10.0.0.1,10.0.0.2,,,arp'; do
		refuses 'no line of it gives a flow' "$text"
	done
	has refused.err '1 rows give no flow'
	echo sa,da,sp,dp,pr >none
	expect "$(tabhashctl flows none - <<<$row 2>said)" 'packets=0 flows4=1 flows6=0'
	has said 'warning: none: no line of it gives a flow'
}

messages_show_whole_cells() {
	local long=2001:0db8:0000:0000:0000:ffff:192.168.100.200

	refuses "(\"$long\" ){4}\"$long\"" "$long $long $long $long $long"
}

json_is_converted_by_the_command_in_the_message() {
	cat >suricata <<-END
		{"event_type":"stats","stats":{"padding":"$(printf %05000d 0)"}}
		{"src_ip":"10.0.0.1","src_port":4000,"dest_ip":"10.0.0.2","dest_port":443,"proto":"TCP"}
		{"src_ip":"::1","dest_ip":"::2","proto":"IPv6-ICMP","icmp_type":128}
	END
	cat >zeek <<-'END'
		{"id.orig_h":"10.0.0.1","id.orig_p":4000,"id.resp_h":"10.0.0.2","id.resp_p":443,"proto":"tcp","ip_proto":6}
		{"id.orig_h":"::1","id.orig_p":128,"id.resp_h":"::2","id.resp_p":129,"proto":"icmp"}
	END
	cat >goflow2 <<-'END'
		{"src_addr":"10.0.0.1","dst_addr":"10.0.0.2","proto":"TCP","src_port":4000,"dst_port":443}
		{"src_addr":"::1","dst_addr":"::2","proto":"IPv6-ICMP","src_port":0,"dst_port":0}
	END
	jq . zeek >indented
	for tool in suricata zeek goflow2 indented; do
		cp $tool FILE
		refused 1 'it is JSON' tabhashctl flows FILE
		tail -n +2 refused.err | sh >list
		expect "$(tabhashctl flows --list list | tail -n +2)" "$one"$'\nflow6 ::1 ::2 0 0 58'
	done
}

# converters.sh runs the commands of these messages.
other_listings_are_named() {
	for form in 10.0.0.N{:4000,.4000,.https,/4000,#4000,'(4000)',%eth0:4000,':*'} \
		2001:db8::N{.4000,:40000,'[4000]'} '[2001:db8::N]:4000' inside:10.0.0.N/4000; do
		refuses 'joined to their ports' "12:00:00.5 IP ${form/N/1} > ${form/N/2}: tcp 0"
		refuses 'joined to their ports' src,dst,proto "${form/N/1},${form/N/2},tcp"
		refuses 'joined to their ports' 'proto src sport dst dport' "tcp ${form/N/1} ${form/N/2}"
	done
	refuses prefixes 10.0.0.0/24,10.1.0.0/16,4000,443,6
	refuses dump-conntrack 'in_port(2),ipv4(src=10.0.0.0/255.0.0.0,frag=no), packets:4, actions:3'
	refuses dump-conntrack 'in_port(2),eth_type(0x0806), packets:0, actions:drop'
	gives "$one" '' 'From 10.9.9.9:2055, actions: none' sa,da,sp,dp,pr $row
}

run_cases lists_in_any_encoding limits_of_lines conntrack_gives_both_directions \
	conntrack_behind_anything conntrack_of_open_vswitch a_count_line_within_a_line \
	what_the_data_path_would_hash_otherwise our_own_hashes tables_with_any_separator \
	tables_as_tools_write_them numbers_as_spreadsheets_write_them doubtful_tables_are_refused \
	several_columns_for_the_protocol icmp_over_ipv6_is_icmpv6 an_extension_header_is_no_protocol \
	the_packets_own_addresses_come_first each_header_counts_for_the_rows_under_it \
	each_port_may_follow_its_address host_names_are_refused no_row_is_skipped_in_silence \
	a_list_without_flows_is_refused messages_show_whole_cells \
	json_is_converted_by_the_command_in_the_message other_listings_are_named \
	zones_keep_connections_apart ports_named_after_a_protocol wiresharks_protocol_is_a_dissector \
	cells_of_the_form_name_value names_with_dots rows_need_not_end_with_the_header \
	empty_cells_between_spaces_are_noticed an_address_beats_other_text_of_its_name
