-- PostgreSQL database dump

CREATE TABLE public.prefs (id integer, data text);

COPY public.prefs (id, data) FROM stdin;
1	<wddxPacket version='1.0'><header/><data><struct><var name='theme'><string>dark</string></var><var name='folder'><string>C:\\reports</string></var></struct></data></wddxPacket>
2	<wddxPacket version='1.0'><header/><data><array length='2'><number>3.0</number><string>3" nail</string></array></data></wddxPacket>
\.
