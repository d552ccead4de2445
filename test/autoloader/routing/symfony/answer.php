<?php
// Reads tables of routes with questions as JSON, and prints what Symfony's compiled matcher and its generator answer.

require 'Symfony/Component/Routing/autoload.php';

use Symfony\Component\Routing\Exception\{ExceptionInterface, MethodNotAllowedException, ResourceNotFoundException};
use Symfony\Component\Routing\Generator\UrlGenerator;
use Symfony\Component\Routing\Matcher\Dumper\CompiledUrlMatcherDumper;
use Symfony\Component\Routing\Matcher\{CompiledUrlMatcher, RedirectableUrlMatcherInterface};
use Symfony\Component\Routing\{RequestContext, Route, RouteCollection};

// An app's matcher redirects, and the component alone does not.
final class Matcher extends CompiledUrlMatcher implements RedirectableUrlMatcherInterface
{
    public function redirect(string $path, string $route, ?string $scheme = null): array
    {
        return ['_redirect' => ['kind' => 'redirect', 'route' => $route, 'path' => $path, 'scheme' => $scheme]];
    }
}

function matchRequest(array $compiled, array $request): array
{
    $context = new RequestContext('', $request['method'], $request['host'], $request['scheme']);
    try {
        $params = (new Matcher($compiled, $context))->match($request['path']);
    } catch (MethodNotAllowedException $error) {
        return ['kind' => 'method-not-allowed', 'allow' => $error->getAllowedMethods()];
    } catch (ResourceNotFoundException) {
        return ['kind' => 'not-found'];
    }
    $values = (object) array_diff_key($params, ['_route' => true]);
    return $params['_redirect'] ?? ['kind' => 'found', 'route' => $params['_route'], 'params' => $values];
}

function generateUrl(RouteCollection $routes, array $link): ?string
{
    $request = $link['request'] ?? null;
    $context = $request ? new RequestContext('', 'GET', $request['host'], $request['protocol']) : new RequestContext();
    $type = $link['absolute'] ? UrlGenerator::ABSOLUTE_URL : UrlGenerator::ABSOLUTE_PATH;
    try {
        return (new UrlGenerator($routes, $context))->generate($link['name'], $link['params'], $type);
    } catch (ExceptionInterface) {
        return null;
    }
}

error_reporting(E_ALL & ~E_DEPRECATED);
$answers = [];
foreach (json_decode(file_get_contents($argv[1]), true) as $table) {
    $routes = new RouteCollection();
    foreach ($table['routes'] as $name => $each) {
        ['path' => $path, 'host' => $host, 'schemes' => $schemes, 'methods' => $methods] = $each;
        $routes->add($name, new Route($path, $each['defaults'], $each['requirements'], ['utf8' => true], $host, $schemes, $methods));
    }
    $compiled = (new CompiledUrlMatcherDumper($routes))->getCompiledRoutes();
    $answers[] = [
        'matches' => array_map(fn ($request) => matchRequest($compiled, $request), $table['requests']),
        'urls' => array_map(fn ($link) => generateUrl($routes, $link), $table['links']),
    ];
}
echo json_encode($answers, JSON_THROW_ON_ERROR);
