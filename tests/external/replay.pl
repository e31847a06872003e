#!/usr/bin/perl
# replay.pl DOCUMENT PATCH: prints what XML::XUpdate::LibXML, an independent processor, makes of them.
use strict;
use warnings;
use XML::LibXML;
use XML::XUpdate::LibXML;

my %options = (no_network => 1, load_ext_dtd => 0, no_cdata => 1);
my $document = XML::LibXML->load_xml(location => $ARGV[0], %options);
my $script = XML::LibXML->load_xml(location => $ARGV[1], %options);
my $applier = XML::XUpdate::LibXML->new;
# It does not take the prefixes for selects from the script.
$applier->registerNs($_->declaredPrefix, $_->declaredURI)
  for grep { $_->declaredPrefix } $script->documentElement->getNamespaces;
$applier->process($document, $script);
$document->setEncoding('UTF-8');
print $document->toString;
